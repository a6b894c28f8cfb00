package source

import (
	"fmt"
	"path"
	"strings"

	"sbomsite/site/internal/model/sbom"
	"sbomsite/site/internal/read"
)

// admit applies the guards to a file's documents, and returns those that may be published.
func (s *Set) admit(f *File, found []read.Found) ([]read.Found, error) {
	var allowed []read.Found
	for _, one := range found {
		if sbom.Restricted(one.TLP, s.options.TLP) {
			message := fmt.Sprintf("a document is marked TLP:%.20s, and is withheld", one.TLP)
			f.Notes = append(f.Notes, sbom.Problem{Code: "tlp", Message: message})
			f.Restricted = append(f.Restricted, &sbom.Document{
				Format: one.Format, Namespace: strings.Clone(one.Namespace), Revision: strings.Clone(one.Revision),
				Created: one.Created,
			})
			continue
		}
		if one.Draft {
			f.Notes = append(f.Notes, sbom.Problem{
				Code:    "draft",
				Message: "an advisory has the status draft, and is withheld",
			})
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

// deny looks for the deny patterns in a document: as written, and in what the reader made
// of it, which covers base64 and YAML's folded lines.
func (s *Set) deny(doc read.Found) error {
	if len(s.options.Deny) == 0 {
		return nil
	}
	if err := s.options.Deny.Find("the document", read.Text(doc.Bytes)); err != nil {
		if len(doc.Wrappers) > 0 {
			err.Cause += " (the position is in the unwrapped document)"
		}
		return err
	}
	if err := s.options.Deny.Value("the document",
		string(sbom.Encode(nil, []*sbom.Document{doc.Document}))); err != nil {
		return err
	}
	return nil
}

// denyName checks the file's name, which becomes part of a URL.
func (s *Set) denyName(f *File) error {
	err := s.options.Deny.Value("the file's name", path.Base(f.Path))
	if err == nil {
		return nil
	}
	f.Denied, err.Fix = true, "rename the file, or narrow publish.deny in the config"
	return err
}
