package main

import (
	"encoding/json"
	"errors"
	"fmt"
	"os"
	"os/exec"
	"regexp"
	"strconv"
	"strings"
	"testing"

	"github.com/PuerkitoBio/goquery"
	"github.com/rogpeppe/go-internal/testscript"

	"sbomsite/internal/tooling/testkit"
)

// TestScripts runs the scripts in testdata, which try the commands, and those in testdata/sites,
// which each build a whole site. Beside testscript's own commands they have:
//
//	exits N COMMAND…             runs a command, and expects the exit code N
//	shows PAGE SELECTOR TEXT…    expects each text, in that order, in the elements that match
//	field FILE PATH VALUES       expects the values at a path such as packages.*.name in JSON
//	pack HOW FILE                replaces a file with FILE.HOW: gz, bz2, xz, zst, att or rom
//
// A file whose first line is "spdx NAME", "cyclonedx" or "openvex" is in testkit's short form.
func TestScripts(t *testing.T) {
	for _, dir := range []string{"testdata", "testdata/sites"} {
		testscript.Run(t, testscript.Params{
			Dir: dir,
			Setup: func(env *testscript.Env) error {
				env.Setenv("EXAMPLE", testkit.Path("testdata/example/sboms"))
				env.Setenv("SOURCE_DATE_EPOCH", "1772357400")
				expand(t, env.WorkDir)
				return nil
			},
			Cmds: map[string]func(*testscript.TestScript, bool, []string){
				"exits": exits, "shows": shows, "field": field,
				"pack": func(ts *testscript.TestScript, _ bool, args []string) { pack(t, ts, args[0], args[1]) },
			},
		})
	}
}

func expand(t *testing.T, dir string) {
	files := testkit.Tree(t, dir)
	for name, text := range files {
		lines := strings.Split(strings.TrimSpace(text), "\n")
		switch format, title, _ := strings.Cut(lines[0], " "); format {
		case "spdx":
			files[name] = testkit.SPDX(title, lines[1:]...)
		case "cyclonedx":
			files[name] = testkit.CycloneDX(lines[1:]...)
		case "openvex":
			files[name] = testkit.OpenVEX(lines[1:]...)
		}
	}
	files.Write(t, dir)
}

func exits(ts *testscript.TestScript, _ bool, args []string) {
	err := ts.Exec(args[1], args[2:]...)
	code := 0
	if exit, ok := errors.AsType[*exec.ExitError](err); ok {
		code = exit.ExitCode()
	}
	if strconv.Itoa(code) != args[0] {
		ts.Fatalf("the exit code is %d (%v)", code, err)
	}
}

// cellStart is where a reader sees a gap, though the text has none.
var cellStart = regexp.MustCompile(`<(t[dhr]|d[dt]|div|li|p|h\d|text|summary)[ >]`)

func shows(ts *testscript.TestScript, negated bool, args []string) {
	page, err := goquery.NewDocumentFromReader(strings.NewReader(cellStart.ReplaceAllString(ts.ReadFile(args[0]),
		" $0")))
	ts.Check(err)
	var words []string
	for _, match := range page.Find(args[1]).EachIter() {
		words = append(words, strings.Fields(match.Text())...)
	}
	text := strings.Join(words, " ")
	rest, found := text, page.Find(args[1]).Length() > 0
	for _, wanted := range args[2:] {
		if found {
			_, rest, found = strings.Cut(rest, wanted)
		}
	}
	if found == negated {
		ts.Fatalf("%s shows: %s", args[1], text)
	}
}

func field(ts *testscript.TestScript, _ bool, args []string) {
	var root any
	ts.Check(json.Unmarshal([]byte(ts.ReadFile(args[0])), &root))
	if got := strings.Join(valuesAt(root, strings.Split(args[1], ".")), " "); got != args[2] {
		ts.Fatalf("%s is: %s", args[1], got)
	}
}

func valuesAt(value any, path []string) (found []string) {
	switch {
	case value == nil:
		return nil
	case len(path) == 0:
		return []string{fmt.Sprint(value)}
	case path[0] != "*":
		return valuesAt(value.(map[string]any)[path[0]], path[1:])
	}
	for _, item := range value.([]any) {
		found = append(found, valuesAt(item, path[1:])...)
	}
	return found
}

func pack(t *testing.T, ts *testscript.TestScript, how, name string) {
	text := ts.ReadFile(name)
	switch how {
	case "att":
		text = testkit.Attested(text)
	case "rom":
		text = testkit.Firmware(t, strings.Split(strings.TrimSpace(text), "\n")...)
	default:
		text = testkit.Compressed(t, how, text)
	}
	ts.Check(os.WriteFile(ts.MkAbs(name+"."+how), []byte(text), 0o644))
	ts.Check(os.Remove(ts.MkAbs(name)))
}
