package config

import (
	"net/mail"
	"net/url"
	"strings"
	"time"

	"golang.org/x/text/language"

	"sbomsite/site/internal/fault"
)

// SecurityTxt holds the fields of an RFC 9116 file.
type SecurityTxt struct {
	Contact []string  `toml:"contact"`
	Expires time.Time `toml:"expires"`
	Policy  string    `toml:"policy"`
	// Encryption is the address of a key for reports, not the signing key.
	Encryption string `toml:"encryption"`
	Languages  string `toml:"preferred_languages"`
}

// Contacts returns the contacts as URIs.
func (s SecurityTxt) Contacts() []string {
	uris := make([]string, len(s.Contact))
	for i, contact := range s.Contact {
		uris[i] = contactURI(contact)
	}
	return uris
}

// contactURI reads a bare address as one for mail.
func contactURI(contact string) string {
	if strings.Contains(contact, ":") {
		return strings.TrimSpace(contact)
	}
	return "mailto:" + strings.TrimSpace(contact)
}

// validate returns a fault for the first value that RFC 9116 does not allow.
func (s SecurityTxt) validate() error {
	uris := [][2]string{{"policy", s.Policy}, {"encryption", s.Encryption}}
	for _, contact := range s.Contacts() {
		uris = append(uris, [2]string{"contact", contact})
	}
	for _, field := range uris {
		if field[1] != "" && !validURI(field[1]) {
			return fault.New(
				"RFC 9116 takes a URI without spaces, such as mailto:security@example.com or tel:+1-201-555-0123; a "+
					"web address starts with https://",
				"security_txt.%s %q is not valid",
				field[0],
				field[1],
			)
		}
	}
	for tag := range strings.SplitSeq(s.Languages, ",") {
		if _, err := language.Parse(strings.TrimSpace(tag)); s.Languages != "" &&
			(err != nil || strings.Contains(tag, "_")) {
			return fault.New(`write language tags with commas between, such as "en, de"`,
				"security_txt.preferred_languages %q is not valid", s.Languages)
		}
	}
	return nil
}

func validURI(text string) bool {
	u, err := url.Parse(text)
	if err != nil || strings.ContainsFunc(text, func(r rune) bool { return r <= ' ' || r > '~' }) {
		return false
	}
	switch u.Scheme {
	case "", "http":
		return false
	case "https":
		return u.Host != ""
	case "mailto":
		_, err := mail.ParseAddressList(u.Opaque)
		return err == nil
	}
	return u.Opaque+u.Host != ""
}
