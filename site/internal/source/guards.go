package source

import (
	"fmt"
	"slices"
	"strconv"
	"strings"

	"sbomsite/site/internal/fault"
	"sbomsite/site/internal/read"
	"sbomsite/site/internal/sbom"
)

// TLPLevels lists the labels from least to most restricted.
var TLPLevels = []string{"CLEAR", "GREEN", "AMBER", "AMBER+STRICT", "RED"}

// restricted reports whether a label is above the allowed one. A label that is
// unknown is above them all.
func restricted(label, allowed string) bool {
	level := slices.Index(TLPLevels, label)
	return label != "" && (level < 0 || level > max(0, slices.Index(TLPLevels, allowed)))
}

// admit applies the guards to a file's documents, and returns those that may be published.
func (s *Set) admit(f *File, found []read.Found) ([]read.Found, error) {
	var allowed []read.Found
	for _, one := range found {
		if restricted(one.TLP, s.options.TLP) {
			message := fmt.Sprintf("a document is marked TLP:%.20s, and is withheld", one.TLP)
			f.Notes = append(f.Notes, sbom.Problem{Code: "tlp", Message: message})
			continue
		}
		if one.Draft {
			f.Notes = append(f.Notes, sbom.Problem{Code: "draft", Message: "an advisory has the status draft, and is withheld"})
			continue
		}
		if err := s.deny(one); err != nil {
			f.Denied = true
			return nil, err
		}
		allowed = append(allowed, one)
	}
	return allowed, nil
}

const denyHint = "remove the text from the SBOM, or narrow publish.deny in the config"

// deny looks for the deny patterns in a document: as written, with its escapes
// undone, and in what the reader made of it, which covers base64 and YAML.
func (s *Set) deny(doc read.Found) error {
	if len(s.options.Deny) == 0 {
		return nil
	}
	text := doc.Text()
	forms := []string{text, unescape(text), string(sbom.Encode(nil, []*sbom.Document{doc.Document}))}
	for _, pattern := range s.options.Deny {
		for i, form := range forms {
			at := pattern.FindStringIndex(form)
			if at == nil {
				continue
			}
			err := fault.New(denyHint, "the document matches the deny pattern %#q", pattern)
			if len(doc.Wrappers) > 0 {
				err.Cause += " (the position is in the unwrapped document)"
			}
			if i < 2 {
				return err.At(form, at[0])
			}
			return err
		}
	}
	return nil
}

// denyName checks the file's name, which becomes part of a URL.
func (s *Set) denyName(f *File) error {
	for _, pattern := range s.options.Deny {
		if pattern.MatchString(f.Path[strings.LastIndexByte(f.Path, '/')+1:]) {
			f.Denied = true
			return fault.New("rename the file, or narrow publish.deny in the config", "the file's name matches the deny pattern %#q", pattern)
		}
	}
	return nil
}

// unescape undoes the escapes of JSON, XML and URLs that stand for printable
// ASCII. It never adds or removes a line.
func unescape(text string) string {
	var b strings.Builder
	for {
		at := strings.IndexAny(text, `\%&`)
		if at < 0 {
			return b.String() + text
		}
		b.WriteString(text[:at])
		c, size := escaped(text[at:])
		b.WriteByte(c)
		text = text[at+size:]
	}
}

// escaped returns the character that text starts with, and its length as written.
func escaped(text string) (byte, int) {
	digits, base, size := "", 16, 0
	switch end := strings.IndexByte(text[:min(len(text), 10)], ';'); {
	case strings.HasPrefix(text, `\/`), strings.HasPrefix(text, `\\`):
		return text[1], 2
	case strings.HasPrefix(text, `\u`) && len(text) >= 6:
		digits, size = text[2:6], 6
	case text[0] == '%' && len(text) >= 3:
		digits, size = text[1:3], 3
	case strings.HasPrefix(text, "&#x") && end > 0:
		digits, size = text[3:end], end+1
	case strings.HasPrefix(text, "&#") && end > 0:
		digits, base, size = text[2:end], 10, end+1
	}
	if n, err := strconv.ParseUint(digits, base, 7); err == nil && n >= ' ' {
		return byte(n), size
	}
	return text[0], 1
}
