package host

import (
	"fmt"
	"strings"
	"time"

	"sbomsite/site/internal/config"
	"sbomsite/site/internal/render/urls"
)

// SecurityTxt returns the file of RFC 9116.
func SecurityTxt(s config.SecurityTxt, baseURL string, csafProvider bool) []byte {
	var out []byte
	field := func(name, value string) {
		if value != "" {
			out = fmt.Appendf(out, "%s: %s\n", name, strings.Join(strings.Fields(value), " "))
		}
	}
	for _, contact := range s.Contacts() {
		field("Contact", contact)
	}
	field("Expires", s.Expires.UTC().Format(time.RFC3339))
	field("Encryption", s.Encryption)
	field("Policy", s.Policy)
	field("Preferred-Languages", s.Languages)
	if strings.HasPrefix(baseURL, "https://") {
		field("Canonical", baseURL+urls.SecurityTxt)
		if csafProvider {
			field("CSAF", baseURL+urls.CSAFMetadata)
		}
	}
	return out
}
