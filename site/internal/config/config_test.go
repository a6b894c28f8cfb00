package config

import (
	"errors"
	"path/filepath"
	"strings"
	"testing"

	"sbomsite/internal/tooling/testkit"
	"sbomsite/site/internal/fault"
)

func TestFaultsNameThePlaceAndTheFix(t *testing.T) {
	for text, want := range map[string][2]string{
		"\ntitel = 'x'":                  {`sbomsite.toml:2:1: the key "titel"`, `"title"`},
		"[publish]\nbzip = true":         {`:2:1: the key "publish.bzip"`, `"publish.bzip2"`},
		"deny = ['x']":                   {`the key "deny"`, `"publish.deny"`},
		"title = 3":                      {"sbomsite.toml:1:9", "docs/config.md"},
		"accent = 'red; }'":              {"not a hex colour", "#0b6e75"},
		"logo = 'gone.svg'":              {"gone.svg does not exist", "relative"},
		"publish.deny = ['.*']":          {"matches everything", "regular expressions"},
		"publish.tlp = 'blue'":           {`"BLUE" is unknown`, "AMBER"},
		"grades.require.cisa = 'high'":   {`"high" is unknown`, "aspirational"},
		"limits.nesting = 0":             {"out of range", "100000"},
		"security_txt.contact = ['a@b']": {"needs both", "expires"},
		"navigation = [{title = 'x', url = 'javascript:x'}]": {"navigation entry", "http(s)"},
	} {
		_, err := Load(filepath.Join(testkit.Files{DefaultFile: text}.Write(t, t.TempDir()), DefaultFile),
			[]Profile{{"cisa", []string{"minimum", "aspirational"}}, {"redhat", nil}, {"firmware", nil}})
		testkit.Fails(t, err, want[0])
		known, _ := errors.AsType[*fault.Error](err)
		testkit.Contains(t, known.Hint(), want[1])
	}
}

func TestEveryKeyIsDocumented(t *testing.T) {
	documented := testkit.Read(t, testkit.Path("docs", "config.md"))
	for _, key := range Keys() {
		if !strings.Contains(documented, "`"+key+"`") && !strings.Contains(documented, "`"+key+".") {
			t.Errorf("docs/config.md lacks %s", key)
		}
	}
}
