package license

import scancode "github.com/git-pkgs/spdx"

// Kind says what a licence asks of those who pass software on.
type Kind uint8

// The kinds.
const (
	Permissive Kind = iota
	WeakCopyleft
	StrongCopyleft
	// Other is for an exception, and for a licence that limits use, such as a non-commercial one.
	Other
	Unknown
	// Kinds is how many there are.
	Kinds
)

func (k Kind) String() string {
	return [Kinds]string{"permissive", "weak_copyleft", "strong_copyleft", "other_kind", "unknown_kind"}[k]
}

// KindOf returns the kind of a licence on the SPDX list, by its category in the ScanCode LicenseDB.
func KindOf(id string) Kind {
	if isException(id) {
		return Other
	}
	switch scancode.LicenseCategory(id) {
	case scancode.CategoryPermissive, scancode.CategoryPublicDomain:
		return Permissive
	case scancode.CategoryCopyleftLimited:
		return WeakCopyleft
	case scancode.CategoryCopyleft:
		return StrongCopyleft
	case scancode.CategoryUnknown, scancode.CategoryUnstated:
		return Unknown
	}
	return Other
}
