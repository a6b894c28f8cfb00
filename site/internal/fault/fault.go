// Package fault is the error that people read: where it is, what caused it,
// and a hint that names the fix.
package fault

import (
	"errors"
	"fmt"
	"strings"
)

// Error is a fault in an input, a setting or a site.
type Error struct {
	// File, Line and Column say where, as far as that is known.
	File         string
	Line, Column int
	Cause        string
	Fix          string
}

// New returns a fault with a hint and a formatted cause.
func New(hint, format string, args ...any) *Error {
	return &Error{Cause: fmt.Sprintf(format, args...), Fix: hint}
}

func (e *Error) Error() string {
	where := e.File
	if e.Line > 0 {
		where = strings.TrimPrefix(fmt.Sprintf("%s:%d:%d", where, e.Line, max(e.Column, 1)), ":")
	}
	if where == "" {
		return e.Cause
	}
	return where + ": " + e.Cause
}

// Hint names the fix. It may be empty.
func (e *Error) Hint() string { return e.Fix }

// At places the fault at a byte offset of text.
func (e *Error) At(text string, offset int) *Error {
	before := text[:max(0, min(offset, len(text)))]
	e.Line = strings.Count(before, "\n") + 1
	e.Column = len(before) - strings.LastIndexByte(before, '\n')
	return e
}

// In returns err as a fault in the named file.
func In(file string, err error) *Error {
	placed := Error{Cause: err.Error()}
	if known, ok := errors.AsType[*Error](err); ok {
		placed = *known
	}
	placed.File = file
	return &placed
}

// WithChoice adds another way out to the hint of each fault that err joins.
func WithChoice(err error, choice string) error {
	joined, ok := err.(interface{ Unwrap() []error })
	if !ok {
		return err
	}
	var all []error
	for _, one := range joined.Unwrap() {
		if known, ok := errors.AsType[*Error](one); ok {
			changed := *known
			changed.Fix, one = strings.TrimPrefix(known.Fix+", or ", ", or ")+choice, &changed
		}
		all = append(all, one)
	}
	return errors.Join(all...)
}

// Hints shared by every reader.
const (
	HintCutOff  = "it looks cut off; generate it again"
	HintDamaged = "mend the file or generate it again"
)
