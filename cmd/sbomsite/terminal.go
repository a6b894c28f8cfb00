package main

import (
	"encoding/json"
	"errors"
	"fmt"
	"io"
	"os"
	"strings"
	"time"
	"unicode"

	"github.com/schollz/progressbar/v3"
	"golang.org/x/term"
)

// safe spells out the characters with which a document could steer a terminal or
// forge a line.
func safe(text string) string {
	var b strings.Builder
	for _, r := range text {
		if unicode.IsControl(r) || unicode.Is(unicode.Bidi_Control, r) {
			fmt.Fprintf(&b, `\u%04x`, r)
		} else {
			b.WriteRune(r)
		}
	}
	return b.String()
}

// say writes one line. Every line of text for people goes through here.
func say(w io.Writer, format string, args ...any) {
	_, _ = fmt.Fprintln(w, safe(fmt.Sprintf(format, args...)))
}

// printJSON writes indented JSON in which nothing can steer a terminal.
func printJSON(w io.Writer, value any) error {
	data, err := json.MarshalIndent(value, "", "  ")
	if err != nil {
		return err
	}
	return printEncoded(w, data)
}

// printEncoded is printJSON for what is JSON already.
func printEncoded(w io.Writer, data []byte) error {
	lines := strings.Split(strings.TrimSuffix(string(data), "\n"), "\n")
	for i := range lines {
		lines[i] = safe(lines[i])
	}
	_, err := fmt.Fprintln(w, strings.Join(lines, "\n"))
	return err
}

// hinted is an error of the command line's own, with its hint.
type hinted struct{ cause, hint string }

func (h hinted) Error() string { return h.cause }
func (h hinted) Hint() string  { return h.hint }

func flatten(err error) (all []error) {
	joined, ok := err.(interface{ Unwrap() []error })
	if !ok {
		return []error{err}
	}
	for _, inner := range joined.Unwrap() {
		all = append(all, flatten(inner)...)
	}
	return all
}

// printError writes each error on a line, and a hint once after those it is for.
func printError(w io.Writer, err error) {
	hint := func(err error) string {
		var known interface{ Hint() string }
		if errors.As(err, &known) {
			return known.Hint()
		}
		return ""
	}
	all := flatten(err)
	for i, one := range all {
		say(w, "sbomsite: %v", one)
		if text := hint(one); text != "" && (i+1 == len(all) || hint(all[i+1]) != text) {
			say(w, "sbomsite: hint: %s", text)
		}
	}
}

// progress returns a function for site.Config that draws a bar on a terminal, and
// one that clears it.
func progress(w io.Writer) (start func(string, int) func(), end func()) {
	file, ok := w.(*os.File)
	if !ok || !term.IsTerminal(int(file.Fd())) {
		return func(string, int) func() { return func() {} }, func() {}
	}
	var bar *progressbar.ProgressBar
	end = func() {
		if bar != nil {
			_ = bar.Finish()
		}
	}
	return func(phase string, steps int) func() {
		end()
		own := progressbar.NewOptions(max(steps, 1), progressbar.OptionSetWriter(w),
			progressbar.OptionSetDescription(fmt.Sprintf("%-10s", phase)),
			progressbar.OptionShowCount(), progressbar.OptionSetWidth(30), progressbar.OptionSetPredictTime(false),
			progressbar.OptionThrottle(80*time.Millisecond), progressbar.OptionClearOnFinish(),
			progressbar.OptionSetRenderBlankState(true))
		bar = own
		return func() { _ = own.Add(1) }
	}, end
}

// count returns a phrase such as "1 file" or "2 files".
func count(n int, noun string) string {
	if n != 1 {
		noun = strings.Replace(noun+"s", "tys", "ties", 1)
	}
	return fmt.Sprintf("%d %s", n, noun)
}
