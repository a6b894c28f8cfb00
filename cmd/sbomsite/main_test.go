package main

import (
	"bufio"
	"context"
	"io"
	"strings"
	"testing"

	"github.com/rogpeppe/go-internal/testscript"

	"sbomsite/internal/tooling/testkit"
)

func TestMain(m *testing.M) { testscript.Main(m, map[string]func(){"sbomsite": main}) }

func TestServe(t *testing.T) {
	ctx, stop := context.WithCancel(t.Context())
	defer stop()
	said, stderr := io.Pipe()
	done := make(chan int)
	go func() {
		done <- run(ctx, []string{
			"serve", t.TempDir(), "--addr", "127.0.0.1:0", "--cache-dir", "", "--watch",
			testkit.Path("testdata/example/sboms"),
		}, io.Discard, stderr)
	}()
	lines := bufio.NewScanner(said)
	lines.Scan()
	_, address, _ := strings.Cut(lines.Text(), " at ")
	lines.Scan()
	testkit.Contains(t, lines.Text(), "Built 20 documents")
	var out strings.Builder
	testkit.Equal(t, "where", run(ctx, []string{"where", "pebblehash", "--site", address}, &out, &out), 0)
	testkit.Contains(t, out.String(), "Tidewater Gateway 2.0")
	stop()
	testkit.Equal(t, "exit code", <-done, 0)
	testkit.Equal(t, "the default address", serveCommand().Flag("addr").DefValue, "127.0.0.1:8080")
}

func TestAnInterruptDoesNotWaitForWork(t *testing.T) {
	ctx, stop := context.WithCancel(t.Context())
	stop()
	err := untilStopped(ctx, 0, func() error { <-t.Context().Done(); return nil })
	testkit.Equal(t, "the error", err, errInterrupted)
	var said strings.Builder
	code := run(ctx, []string{
		"build", testkit.Path("testdata/example/sboms"), "--out", t.TempDir(), "--cache-dir", "",
	}, io.Discard, &said)
	testkit.Equal(t, "exit code", code, exitFault)
	testkit.Contains(t, said.String(), "interrupted", "is unchanged")
}

func TestAssemblePrintsNoControlCharacters(t *testing.T) {
	dir := testkit.Files{"a.json": testkit.SPDX("a", "a pkg:npm/a@1", "l name=x\u009b\u007f\u202ey version=1")}.Write(t,
		t.TempDir())
	var printed strings.Builder
	run(t.Context(), []string{"assemble", dir, "--product", "a"}, &printed, io.Discard)
	testkit.Contains(t, printed.String(), `"x\u009b\u007f\u202ey"`)
}
