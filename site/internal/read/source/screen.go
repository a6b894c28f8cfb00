package source

import (
	"cmp"
	"errors"
	"path"
	"regexp"

	"sbomsite/site/internal/fault"
	"sbomsite/site/internal/read"
)

var secretKey = regexp.MustCompile(`^\s*-----BEGIN [A-Z ]*PRIVATE KEY`)

// Screen applies the guards to a file that would be published as it is, and to all that is
// packed in it. It returns why the file is withheld, if it is; a denied text is an error.
func Screen(name string, data []byte, options Options) (reason string, err error) {
	if secretKey.Match(data[:min(len(data), 200)]) {
		return "it is a secret key", nil
	}
	s := &Set{options: options}
	var denied error
	err = read.Inside(name, data, options.Limits, func(inner string, data []byte) error {
		withheld, err := s.screen(inner, data, inner != name)
		reason = cmp.Or(reason, withheld)
		if err != nil && denied == nil {
			denied = fault.In(inner, err)
		}
		return nil
	})
	if err != nil {
		return "", fault.In(name, err)
	}
	if reason != "" {
		return reason, nil
	}
	return "", denied
}

func (s *Set) screen(name string, data []byte, entry bool) (reason string, err error) {
	found, err := read.File(name, data, s.options.Limits)
	_, skipped := errors.AsType[*read.Skipped](err)
	// An SBOM that cannot be read may have any label. Archives of sources hold broken test data.
	mayBeSBOM := len(data) > 0 && path.Ext(name) != ".md" && (!entry || read.NamesSBOM(name))
	if err != nil && !skipped && mayBeSBOM {
		return "it cannot be read: " + err.Error(), nil
	}
	var f File
	_, err = s.admit(&f, found)
	if len(f.Notes) > 0 {
		return f.Notes[0].Message, nil
	}
	if err != nil || len(s.options.Deny) == 0 {
		return "", err
	}
	if err := s.options.Deny.Find("the file", read.Text(data)); err != nil {
		return "", err
	}
	return "", nil
}
