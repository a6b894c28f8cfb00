package sbom

// The statuses of a VEX statement.
const (
	Affected           = "affected"
	NotAffected        = "not_affected"
	Fixed              = "fixed"
	UnderInvestigation = "under_investigation"
)

// Statement is what a vendor says about one vulnerability in some subjects.
type Statement struct {
	Vulnerability string
	Aliases       []string
	Description   string
	Status        string
	Justification string
	Detail        string
	Remedy        string
	RemedyURL     string
	// Time is in Unix nanoseconds, zero when unknown.
	Time     int64
	Subjects []Subject
}

// Subject is a component, or a component in a product.
type Subject struct {
	Component Identity
	// Product is nil when the statement is about the component as such.
	Product *Identity
}

// Identity is the ways in which a statement names a thing. Name is only shown.
type Identity struct {
	Name  string
	Purl  string
	CPE   string
	TagID string
	// Namespace, Revision and Ref are a BOM-Link. Local marks a Ref in the
	// statement's own document.
	Namespace, Revision, Ref string
	Local                    bool
	// Version and Range (in vers syntax) narrow the identity when set.
	Version, Range string
}

// Finding is a scanner's report inside an SBOM, with no analysis behind it.
type Finding struct {
	Vulnerability, Severity string
	Refs                    []string
}
