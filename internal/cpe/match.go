package cpe

import (
	"net/url"
	"strings"
)

// Name is a well-formed name of NISTIR 7695: its eleven attributes, in lower case. ANY is
// "", NA is "-", and the wildcards * and ? are the bytes anyText and anyChar.
type Name [11]string

// The places of attributes in a Name.
const (
	vendorAt  = 1
	productAt = 2
	versionAt = 3
	updateAt  = 4
	editionAt = 5
)

const (
	anyChar = "\x01"
	anyText = "\x02"
)

// Parse reads a 2.2 URI or a 2.3 string. Anything else gives the zero Name.
func Parse(text string) (n Name) {
	text = strings.ToLower(text)
	if rest, ok := strings.CutPrefix(text, "cpe:2.3:"); ok {
		return parseString(rest)
	}
	rest, ok := strings.CutPrefix(text, "cpe:/")
	if !ok {
		return n
	}
	fields := strings.Split(rest, ":")
	copy(n[:7], fields)
	// The edition may pack five attributes: ~edition~sw_edition~target_sw~target_hw~other.
	if packed := strings.Split(n[editionAt], "~"); len(packed) > 1 && packed[0] == "" {
		n[editionAt] = packed[1]
		copy(n[7:], packed[2:])
	}
	for i, field := range n {
		if decoded, err := url.PathUnescape(field); err == nil {
			n[i] = decoded
		}
		if n[i] == anyText || field == "*" {
			n[i] = ""
		}
	}
	return n
}

func parseString(text string) (n Name) {
	var field strings.Builder
	at := 0
	for i := 0; i <= len(text) && at < len(n); i++ {
		switch {
		case i == len(text) || text[i] == ':':
			if field.String() != anyText {
				n[at] = field.String()
			}
			field.Reset()
			at++
		case text[i] == '\\' && i+1 < len(text):
			i++
			field.WriteByte(text[i])
		case text[i] == '*':
			field.WriteString(anyText)
		case text[i] == '?':
			field.WriteString(anyChar)
		default:
			field.WriteByte(text[i])
		}
	}
	return n
}

// Valid reports whether the name has a vendor or a product.
func (n Name) Valid() bool { return n[vendorAt] != "" || n[productAt] != "" }

func wild(value string) bool { return strings.ContainsAny(value, anyChar+anyText) }

func literal(value string) string {
	if value == "-" || wild(value) {
		return ""
	}
	return value
}

// Product returns the product, or "" unless it is one plain value.
func (n Name) Product() string { return literal(n[productAt]) }

// Version returns the version, or "" unless it is one plain value.
func (n Name) Version() string { return literal(n[versionAt]) }

// Update returns the update, or "" unless it is one plain value.
func (n Name) Update() string { return literal(n[updateAt]) }

// Versioned reports whether the name leaves out any versions.
func (n Name) Versioned() bool { return n[versionAt] != "" && n[versionAt] != "-" }

// WithVersion returns the name at a version, or at any for "".
func (n Name) WithVersion(version string) Name {
	n[versionAt] = strings.ToLower(version)
	return n
}

// OnlyProduct returns a name that states nothing but n's vendor and product.
func (n Name) OnlyProduct() Name { return Name{vendorAt: n[vendorAt], productAt: n[productAt]} }

// Relation is how the set of things that one name stands for lies to another's.
type Relation uint8

// The relations. NISTIR 7696 calls the last equal or superset, and the middle subset or undefined.
const (
	Disjoint Relation = iota
	Overlaps
	Includes
)

// Compare says whether a name includes a target, by the name matching of NISTIR 7696.
func (n Name) Compare(target Name) Relation {
	relation := Includes
	for i := range n {
		relation = min(relation, compare(n[i], target[i]))
	}
	return relation
}

func compare(source, target string) Relation {
	switch {
	case source == "" || source == target:
		return Includes
	case target == "":
		return Overlaps
	case source == "-" || target == "-":
		return Disjoint
	case wild(target) && (wild(source) || matches(target, source)):
		return Overlaps
	case !wild(target) && matches(source, target):
		return Includes
	}
	return Disjoint
}

// matches compares a value with a pattern, whose wildcards are only at its ends. A ?
// stands for one character or none.
func matches(pattern, value string) bool {
	const wildcards = anyChar + anyText
	core := strings.Trim(pattern, wildcards)
	before := pattern[:len(pattern)-len(strings.TrimLeft(pattern, wildcards))]
	after := pattern[min(len(pattern), len(before)+len(core)):]
	room := func(ends string) int {
		if strings.Contains(ends, anyText) {
			return len(value)
		}
		return len(ends)
	}
	for at := max(0, len(value)-len(core)-room(after)); at <= room(before) && at+len(core) <= len(value); at++ {
		if strings.HasPrefix(value[at:], core) {
			return true
		}
	}
	return false
}
