// Package conform grades documents against guidelines. A profile is a table of
// rules; this file runs them. Grades report coverage, and claim no compliance.
package conform

import (
	"cmp"
	"slices"

	"sbomsite/site/internal/config"
	"sbomsite/site/internal/link/catalog"
	"sbomsite/site/internal/model/purl"
	"sbomsite/site/internal/model/sbom"
)

// The levels of rules. CISA has three; the other profiles have two.
const (
	Minimum      = "minimum"
	Recommended  = "recommended"
	Aspirational = "aspirational"
	Required     = "required"
	// NoLevel is reached by a document that fails the lowest level.
	NoLevel = "none"
)

// Profile is one guideline.
type Profile struct {
	Name, Title string
	// Levels is lowest first. A failure at the first is a failed requirement.
	Levels []string
	Rules  []Rule
}

// Profiles lists every profile.
var Profiles = []*Profile{cisa, redHat, firmware}

// Names lists the profiles' names.
func Names() (names []string) {
	for _, p := range Profiles {
		names = append(names, p.Name)
	}
	return names
}

// Find returns the profile with a name, or nil.
func Find(name string) *Profile {
	if at := slices.IndexFunc(Profiles, func(p *Profile) bool { return p.Name == name }); at >= 0 {
		return Profiles[at]
	}
	return nil
}

// Rule is one checkable statement of a guideline. Ids never change.
type Rule struct {
	ID, Level, Section, Message, Fix string
	// Either document or each is set. Each is only asked of packages in when.
	document func(*subject) bool
	when     func(*part) bool
	each     func(*part) bool
}

// Settings holds what a vendor who adopts Red Hat's conventions would change.
type Settings config.RedHat

// WithDefaults fills what is unset with Red Hat's own values.
func (s Settings) WithDefaults() Settings {
	return Settings{
		cmp.Or(s.Vendor, "Red Hat"), cmp.Or(s.PurlNamespace, "redhat"), cmp.Or(s.NamespaceHost, "www.redhat.com"),
		cmp.Or(s.DataHost, "security.access.redhat.com"),
		cmp.Or(s.MavenRepository, "https://maven.repository.redhat.com/ga/"),
	}
}

// Finding is a rule that a document breaks.
type Finding struct {
	*Rule
	// Count is how many of the Of places break it, and Refs names the first few.
	Count, Of int
	Refs      []string
}

const shownRefs = 5

// Grade is a document's result in one profile.
type Grade struct {
	Profile *Profile
	// Level is the highest with no finding at or below it.
	Level    string
	Findings []Finding
}

// Reaches reports whether the grade is at least a level of its profile.
func (g Grade) Reaches(level string) bool {
	return slices.Index(g.Profile.Levels, g.Level) >= slices.Index(g.Profile.Levels, level)
}

// Report is all that is assessed about one document.
type Report struct {
	Class    Class
	Coverage []Coverage
	Grades   []Grade
}

// Assess classifies a document and grades it in some profiles.
func Assess(c *catalog.Catalog, d *catalog.Document, profiles []*Profile, settings Settings) *Report {
	s := newSubject(c, d, settings.WithDefaults())
	report := &Report{Class: s.classify(), Coverage: s.coverage()}
	for _, p := range profiles {
		report.Grades = append(report.Grades, p.grade(s))
	}
	return report
}

func (p *Profile) grade(s *subject) Grade {
	g := Grade{Profile: p, Level: NoLevel}
	failed := map[string]bool{}
	for i := range p.Rules {
		if f := p.Rules[i].check(s); f.Count > 0 {
			g.Findings, failed[f.Level] = append(g.Findings, f), true
		}
	}
	slices.SortStableFunc(g.Findings, p.byLevel)
	for _, level := range p.Levels {
		if failed[level] {
			break
		}
		g.Level = level
	}
	return g
}

func (r *Rule) check(s *subject) Finding {
	f := Finding{Rule: r}
	if r.document != nil {
		f.Of = 1
		if !r.document(s) {
			f.Count = 1
		}
		return f
	}
	for i := range s.parts {
		p := &s.parts[i]
		// A service has no file to hash or to name, so the rules on packages pass it over.
		if p.Purpose == sbom.Service || r.when != nil && !r.when(p) {
			continue
		}
		f.Of++
		if !r.each(p) {
			f.Count++
			if f.Count <= shownRefs {
				f.Refs = append(f.Refs, cmp.Or(p.Ref, p.Name, "(unnamed)"))
			}
		}
	}
	return f
}

// subject is a document as the rules see it.
type subject struct {
	*catalog.Document
	catalog  *catalog.Catalog
	settings Settings
	parts    []part
}

// part is a package as the rules see it.
type part struct {
	*sbom.Element
	doc   *subject
	node  catalog.Node
	facts *catalog.Facts
	// hashBits is the length of the strongest well-formed hash.
	hashBits int
	// primary, product and direct (a child of a primary) say where it stands.
	primary, product, direct bool
	redacted                 bool
	// in and out are sets of the kinds of edge that end and start here.
	in, out kinds
	// hasSource is set when an edge ties it to a source package, and feeds when
	// something was generated from it.
	hasSource, feeds bool
	parsed           []purl.PURL
}

type kinds uint16

func (k kinds) has(wanted ...sbom.Kind) bool {
	return slices.ContainsFunc(wanted, func(kind sbom.Kind) bool { return k&(1<<kind) != 0 })
}

func (k kinds) includes() bool {
	return k&(1<<sbom.Contains|1<<sbom.DependsOn|1<<sbom.Packages|1<<sbom.HasVariant|1<<sbom.Needs) != 0
}

func newSubject(c *catalog.Catalog, d *catalog.Document, settings Settings) *subject {
	s := &subject{Document: d, catalog: c, settings: settings, parts: make([]part, d.PackageCount)}
	for i := range s.parts {
		e, n := &d.Elements[i], d.Node(int32(i))
		s.parts[i] = part{
			Element:  e,
			doc:      s,
			node:     n,
			facts:    c.Facts(n),
			redacted: isRedacted(e.Name) || isRedacted(e.Supplier),
		}
		for _, hash := range e.Hashes {
			s.parts[i].hashBits = max(s.parts[i].hashBits, hashBits(hash))
		}
	}
	// An element that is no package takes its edges to a part that no rule sees.
	var other part
	at := func(e int32) *part {
		if e < d.Self() {
			return &s.parts[e]
		}
		other = part{}
		return &other
	}
	for _, e := range d.Primaries {
		p := at(e)
		p.primary, p.product = true, e < d.Self() && len(p.CPEs) > 0 && len(p.Purls) == 0
	}
	for _, e := range d.Edges {
		from, to := at(e.From), at(e.To)
		from.out, to.in = from.out|1<<e.Kind, to.in|1<<e.Kind
		from.product = from.product || e.Kind == sbom.Packages
		to.feeds = to.feeds || e.Kind == sbom.GeneratedFrom
		to.direct = to.direct || from.primary && (e.Kind.Includes() || e.Kind == sbom.Needs)
		if from.facts != nil && to.facts != nil {
			from.hasSource = from.hasSource || e.Kind.Heritage() && to.facts.Source()
			to.hasSource = to.hasSource || e.Kind.Includes() && from.facts.Source()
		}
	}
	return s
}

// purls returns every valid purl of the package.
func (p *part) purls() []purl.PURL {
	if p.parsed == nil {
		for _, text := range p.Purls {
			if parsed, err := purl.Parse(text); err == nil {
				p.parsed = append(p.parsed, parsed)
			}
		}
	}
	return p.parsed
}

func (s *subject) any(test func(*part) bool) bool {
	for i := range s.parts {
		if test(&s.parts[i]) {
			return true
		}
	}
	return false
}

func primary(p *part) bool { return p.primary }

// related reports whether any relationship places the package.
func related(p *part) bool { return (p.in|p.out)&^(1<<sbom.Unrelated) != 0 }

// Choices returns the profiles as the config knows them.
func Choices() []config.Profile {
	choices := make([]config.Profile, len(Profiles))
	for i, p := range Profiles {
		choices[i] = config.Profile{Name: p.Name, Levels: p.Levels}
	}
	return choices
}

// Chosen returns the profiles that a config shows or requires.
func Chosen(grades config.Grades) []*Profile {
	return slices.DeleteFunc(slices.Clone(Profiles), func(p *Profile) bool { return !grades.Graded(p.Name) })
}
