package theme

import (
	"cmp"
	"fmt"
	"regexp"
	"strings"

	"github.com/pelletier/go-toml/v2"
	"go.yaml.in/yaml/v3"

	"sbomsite/site/internal/fault"
)

var (
	opening = regexp.MustCompile(`^(\s*)(---|\+\+\+)[ \t]*\n`)
	closing = map[string]*regexp.Regexp{
		"---": regexp.MustCompile(`(?m)^(---|\.\.\.)[ \t]*$\n?`),
		"+++": regexp.MustCompile(`(?m)^\+\+\+[ \t]*$\n?`),
	}
	decoders = map[string]func([]byte, any) error{"---": yaml.Unmarshal, "+++": toml.Unmarshal}
	hasKey   = regexp.MustCompile(`^\s*[\w-]+\s*[:=]`)
)

// readMatter takes a page's settings from the front matter of a text, and returns the rest.
func (p *ContentPage) readMatter(text string) (body string, err error) {
	start := opening.FindStringSubmatch(text)
	// After a blank line, three hyphens may be a rule.
	if start == nil || start[1] != "" && !hasKey.MatchString(text[len(start[0]):]) {
		return text, nil
	}
	rest, fence := text[len(start[0]):], start[2]
	end := closing[fence].FindStringIndex(rest)
	if end == nil {
		return "", fault.New("end it with a line like its first", "the front matter is not closed")
	}
	var keys map[string]any
	matter, decode := []byte(rest[:end[0]]), decoders[fence]
	err = cmp.Or(decode(matter, &keys), decode(matter, p))
	for key, value := range keys {
		word := strings.ToLower(fmt.Sprint(value))
		p.Draft = p.Draft || strings.EqualFold(key, "draft") && (word == "true" || word == "yes")
	}
	if err != nil {
		return "", fault.New("quote a value that has a colon in it", "the front matter is not valid: %v", err)
	}
	return rest[end[1]:], nil
}

// isDraft reports whether a page, or another file such as notes.markdown, calls itself a draft.
func isDraft(text string) bool {
	var page ContentPage
	_, _ = page.readMatter(text)
	return page.Draft
}
