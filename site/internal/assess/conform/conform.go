// Package conform grades documents against guidelines. A profile is a table of
// rules; this file runs them. Grades report coverage, and claim no compliance.
package conform

import (
	"cmp"
	"slices"
	"sync"

	"sbomsite/site/internal/config"
	"sbomsite/site/internal/link/catalog"
	"sbomsite/site/internal/lists"
	"sbomsite/site/internal/model/sbom"
)

// The levels of rules. Each profile has some of them.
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
	terms
}

// terms says how a profile applies its rules.
type terms struct {
	// acceptsUnknown is set if a field may be stated to be unknown.
	acceptsUnknown bool
	// gradesFiles is set if a file that something depends on is a component.
	gradesFiles bool
}

// Profiles lists every profile.
var Profiles = []*Profile{cisa, cisa2026, bsi, ntia, fda, redHat, firmware}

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
	// Field is where each format has what the rule asks for.
	Field Field
	// gate is set if mending anything else is in vain while this fails.
	gate bool
	// One of the next four is set. Each and states are only asked of the packages in when.
	document func(*subject) bool
	link     func(*subject, *catalog.Link) bool
	each     func(*part) bool
	states   func(*part) answer
	when     func(*part) bool
}

// answer is what a package has in a field.
type answer uint8

const (
	silent answer = iota
	malformed
	statedUnknown
	given
)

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
	// Fix is the rule's, with the field in the document's own format.
	Fix string
}

// Unknowns counts the places in which the field of a rule is stated to be unknown.
type Unknowns struct {
	*Rule
	Count int
	// Accepted says whether that keeps the rule. If not, the rule's finding counts them too.
	Accepted bool
}

const shownRefs = 5

// Grade is a document's result in one profile.
type Grade struct {
	Profile *Profile
	// Level is the highest with no finding at or below it.
	Level    string
	Findings []Finding
	Unknowns []Unknowns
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

// Grader grades the documents of one catalog. It is safe for use by many goroutines.
type Grader struct {
	catalog  *catalog.Catalog
	settings Settings
	// signer is the author whose SBOMs the site's signature vouches for, or "".
	signer string
	// tlp is the most restricted label that is published.
	tlp string
	// alone holds, by document, whether it keeps the BSI's rules on its own contents.
	alone sync.Map
}

// NewGrader returns a grader. Signed says whether the site signs what it publishes.
func NewGrader(c *catalog.Catalog, settings *config.Config, signed bool) *Grader {
	g := &Grader{catalog: c, settings: Settings(settings.Grades.RedHat).WithDefaults(), tlp: settings.Publish.TLP}
	if signed {
		g.signer = settings.Grades.Publisher
	}
	return g
}

// Assess classifies a document and grades it in some profiles.
func (g *Grader) Assess(d *catalog.Document, profiles []*Profile) *Report {
	s := g.newSubject(d)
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
		rule := &p.Rules[i]
		f, unknowns := rule.check(s, p.terms)
		if f.Count > 0 {
			f.Fix = rule.fixIn(s.Document)
			g.Findings, failed[f.Level] = append(g.Findings, f), true
		}
		if unknowns > 0 {
			g.Unknowns = append(g.Unknowns, Unknowns{rule, unknowns, p.acceptsUnknown})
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

// check applies a rule, and counts the places that say "unknown".
func (r *Rule) check(s *subject, by terms) (f Finding, unknowns int) {
	f.Rule = r
	if r.document != nil {
		f.Of, f.Count = 1, lists.Rank(!r.document(s))
		return f, 0
	}
	if r.link != nil {
		for link := range references(s.Document) {
			f.count(r.link(s, link), cmp.Or(link.Declared.Namespace, link.Declared.To))
		}
		return f, 0
	}
	for p := range s.components(by.gradesFiles) {
		// A service has no file to hash or to name, so the rules on packages pass it over.
		if p.Purpose == sbom.Service || r.when != nil && !r.when(p) {
			continue
		}
		kept := r.each != nil && r.each(p)
		if r.states != nil {
			said := r.states(p)
			kept = said == given || said == statedUnknown && by.acceptsUnknown
			unknowns += lists.Rank(said == statedUnknown)
		}
		f.count(kept, cmp.Or(p.Ref, p.Name, "(unnamed)"))
	}
	return f, unknowns
}

func (f *Finding) count(kept bool, place string) {
	f.Of++
	if !kept {
		f.Count++
	}
	if !kept && f.Count <= shownRefs {
		f.Refs = append(f.Refs, place)
	}
}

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
