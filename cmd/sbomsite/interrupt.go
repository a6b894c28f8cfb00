package main

import (
	"context"
	"errors"
	"time"
)

// grace is how long work may take to stop by itself after a signal.
const grace = 700 * time.Millisecond

var errInterrupted = errors.New("interrupted")

// untilStopped runs work, and returns errInterrupted if a signal ends it. Work that has not
// noticed the signal within some time is left to end with the process, which every command
// is safe against.
func untilStopped(ctx context.Context, patience time.Duration, work func() error) error {
	done := make(chan error, 1)
	go func() { done <- work() }()
	var err error
	select {
	case err = <-done:
	case <-ctx.Done():
		select {
		case err = <-done:
		case <-time.After(patience):
			return errInterrupted
		}
	}
	if _, told := errors.AsType[hinted](err); err != nil && ctx.Err() != nil && !told {
		return errInterrupted
	}
	return err
}

// interruptedBuild says what state a signal has left a site in.
func interruptedBuild(out string, writing bool) error {
	if writing {
		return hinted{
			"interrupted while files were moved into " + out +
				"; it may be part old and part new, but its lists name no missing file",
			"build again before you upload it",
		}
	}
	return hinted{"interrupted; " + out + " is unchanged", ""}
}
