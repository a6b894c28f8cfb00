//go:build unix

// Command bench measures a built sbomsite on generated inputs, and prints the
// figures of docs/performance.md. It needs about 25 GB in the temporary folder.
//
//	go run ./internal/tooling/bench bin/sbomsite
package main

import (
	"cmp"
	"errors"
	"fmt"
	"io/fs"
	"os"
	"os/exec"
	"path/filepath"
	"runtime"
	"slices"
	"syscall"
	"time"

	"sbomsite/internal/tooling/generate"
	"sbomsite/internal/tooling/testkit"
)

// inputs holds the generators by name.
var inputs = map[string]func(generate.Emit){
	"small":    generate.Vendor{Products: 10, Releases: 8, Width: 250, Seed: 1}.Write,
	"large":    generate.Vendor{Products: 100, Releases: 8, Width: 250, Seed: 1}.Write,
	"single":   func(emit generate.Emit) { emit("flat.spdx.json", generate.Flat(200_000, 400)) },
	"nightly":  func(emit generate.Emit) { generate.Nightly(2000, emit) },
	"tomorrow": func(emit generate.Emit) { generate.Nightly(2001, emit) },
	"more": func(emit generate.Emit) {
		emit("one-more.spdx.json",
			[]byte(testkit.SPDX("one-more", "app pkg:npm/one-more@1.0.0", "lib pkg:npm/its-library@2.0.0",
				"app CONTAINS lib")))
	},
}

func main() {
	var err error
	switch args := os.Args[1:]; {
	case len(args) == 1:
		err = measure(args[0])
	case len(args) == 2 && inputs[args[0]] != nil:
		err = write(inputs[args[0]], args[1])
	default:
		err = errors.New("usage: bench BINARY, or bench small|large|single|nightly FOLDER to write an input")
	}
	if err != nil {
		fmt.Fprintln(os.Stderr, "bench:", err)
		os.Exit(1)
	}
}

func write(input func(generate.Emit), dir string) error {
	err := os.MkdirAll(dir, 0o755)
	input(func(name string, data []byte) {
		err = cmp.Or(err, os.WriteFile(filepath.Join(dir, name), data, 0o644))
	})
	return err
}

// bench runs commands in a temporary folder, and keeps its first error.
type bench struct {
	binary, dir string
	err         error
}

type cost struct {
	seconds float64
	peakMB  int64
}

func (b *bench) path(name string) string { return filepath.Join(b.dir, name) }

func (b *bench) run(command string, args ...string) cost {
	if b.err != nil {
		return cost{}
	}
	// Otherwise this command would pay for writing the last one's files to disk.
	syscall.Sync()
	cmd, start := exec.Command(command, args...), time.Now()
	if output, err := cmd.CombinedOutput(); err != nil {
		b.err = fmt.Errorf("%s: %w: %s", cmd, err, output)
		return cost{}
	}
	peak := int64(cmd.ProcessState.SysUsage().(*syscall.Rusage).Maxrss) //nolint:unconvert // its type differs by system
	if runtime.GOOS != "darwin" {
		peak *= 1024
	}
	return cost{time.Since(start).Seconds(), peak / 1e6}
}

// generate runs in a process of its own, as a child's peak memory starts from its
// parent's.
func (b *bench) generate(input, dir string) {
	self, err := os.Executable()
	b.err = cmp.Or(b.err, err)
	b.run(self, input, b.path(dir))
}

func (b *bench) build(input, site string, flags ...string) cost {
	return b.run(b.binary, append([]string{"build", b.path(input), "--out", b.path(site),
		"--cache-dir", b.path(site + ".cache"), "--base-url", "https://vendor.example/"}, flags...)...)
}

// size describes the files of a folder that were written after a time, and returns the size of
// the largest page among them.
func (b *bench) size(dir string, after time.Time) (text string, largestPage int64) {
	var files, bytes int64
	b.err = cmp.Or(b.err, filepath.WalkDir(b.path(dir), func(name string, entry fs.DirEntry, err error) error {
		if err != nil || entry.IsDir() {
			return err
		}
		info, err := entry.Info()
		if err != nil || !info.ModTime().After(after) {
			return err
		}
		files, bytes = files+1, bytes+info.Size()
		if filepath.Ext(name) == ".html" {
			largestPage = max(largestPage, info.Size())
		}
		return nil
	}))
	return fmt.Sprintf("%d files, %d MB", files, bytes/1e6), largestPage
}

// cold builds an input into new folders, and reports the median run.
func (b *bench) cold(input string, runs int) cost {
	b.generate(input, input)
	var costs []cost
	for i := range runs {
		costs = append(costs, b.build(input, fmt.Sprint(input, "-", i)))
	}
	slices.SortFunc(costs, func(x, y cost) int { return cmp.Compare(x.seconds, y.seconds) })
	median, floor := costs[runs/2], b.run("cp", "-r", b.path(input+"-0"), b.path(input+"-copy"))
	in, _ := b.size(input, time.Time{})
	out, page := b.size(input+"-0", time.Time{})
	if b.err == nil {
		fmt.Printf("%s: input %s; site %s, largest page %d kB\n  cold build %.1f s, peak %d MB; cp -r %.1f s\n", input,
			in, out, page/1e3, median.seconds, median.peakMB, floor.seconds)
	}
	return median
}

// nightly measures what one more release writes, with a config.
func (b *bench) nightly(name, config string) {
	file := b.path(name + ".toml")
	b.err = cmp.Or(b.err, os.WriteFile(file, []byte(config), 0o644))
	b.generate("nightly", name)
	b.build(name, name+"-site", "--config", file)
	in, _ := b.size(name, time.Time{})
	site, _ := b.size(name+"-site", time.Time{})
	start := time.Now()
	b.generate("tomorrow", name)
	b.build(name, name+"-site", "--config", file)
	if written, _ := b.size(name+"-site", start); b.err == nil {
		fmt.Printf("%s: input %s; site %s; one more release writes %s\n", name, in, site, written)
	}
}

func measure(binary string) error {
	dir, err := os.MkdirTemp("", "sbomsite-bench")
	if err != nil {
		return err
	}
	b := &bench{binary: binary, dir: dir}
	fmt.Printf("%s/%s, %d cores\n", runtime.GOOS, runtime.GOARCH, runtime.NumCPU())
	b.nightly("nightly", "")
	b.nightly("nightly-10", "publish.detailed_releases = 10")
	small := b.cold("small", 5)
	b.cold("single", 1)
	large := b.cold("large", 1)
	b.generate("more", "large")
	if again := b.build("large", "large-0"); b.err == nil {
		fmt.Printf("  %.1f times small; rebuild after one more SBOM %.1f s, %.2f of cold, peak %d MB\n",
			large.seconds/small.seconds, again.seconds, again.seconds/large.seconds, again.peakMB)
	}
	return errors.Join(b.err, os.RemoveAll(dir))
}
