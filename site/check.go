package site

import (
	"cmp"
	"context"
	"slices"
	"strings"

	"sbomsite/site/internal/assess/conform"
	"sbomsite/site/internal/config"
	"sbomsite/site/internal/fault"
	"sbomsite/site/internal/link/catalog"
	"sbomsite/site/internal/lists"
	"sbomsite/site/internal/render/api"
)

// Checked is the result of grading an input against one profile.
type Checked struct {
	Profile string `json:"profile"`
	// Level is the level that every document had to reach.
	Level string `json:"level"`
	// Levels lists the profile's levels, lowest first.
	Levels    []string          `json:"levels"`
	Documents []CheckedDocument `json:"documents"`
}

// CheckedDocument is one SBOM's grade.
type CheckedDocument struct {
	ID   string `json:"id"`
	Path string `json:"path"`
	// Level is the highest reached, or "none". Passed says whether that is enough.
	Level    string    `json:"level"`
	Passed   bool      `json:"passed"`
	Findings []Finding `json:"findings"`
	// Unknowns counts, by rule, the places that say "unknown".
	Unknowns []api.Unknown `json:"statedUnknown,omitempty"`
}

// Checks is the result of grading an input against several profiles.
type Checks struct {
	// Gains holds the few changes that would gain most.
	Gains    []Gain     `json:"gains"`
	Profiles []*Checked `json:"profiles"`
}

// Gain is a change to SBOMs, with the rules that ask for it.
type Gain struct {
	Fix   string   `json:"fix"`
	Rules []string `json:"rules"`
	// Documents counts the SBOMs that need it, and Lifts those that it alone keeps from some next level.
	Documents int `json:"documents"`
	Lifts     int `json:"lifts"`
}

// Finding is a rule that a document breaks: its id, level, message and fix, and
// how often and where.
type Finding = api.Finding

// Check grades every SBOM of c.Source against a profile. An empty level means the
// profile's lowest. Files that cannot be read give an error beside the result for
// the rest.
func Check(ctx context.Context, c Config, profile, level string) (*Checked, error) {
	checks, err := check(ctx, c, []string{profile}, level, false)
	if checks == nil {
		return nil, err
	}
	return checks.Profiles[0], err
}

// CheckAll is Check for several profiles, or with none for those of the config. The level applies to each
// profile that has it. Otherwise a profile's level is its lowest, or, if it is the config's, the one that
// the config requires.
func CheckAll(ctx context.Context, c Config, profiles []string, level string) (*Checks, error) {
	return check(ctx, c, lists.Distinct(slices.Clone(profiles)), level, len(profiles) == 0)
}

func check(ctx context.Context, c Config, names []string, level string, byConfig bool) (*Checks, error) {
	var grades config.Grades
	if byConfig {
		settings, err := config.Load(c.File, conform.Choices())
		if err != nil {
			return nil, err
		}
		grades = settings.Grades
		names = slices.DeleteFunc(conform.Names(), func(name string) bool { return !grades.Graded(name) })
	}
	profiles, err := findProfiles(names, level)
	if err != nil {
		return nil, &UsageError{err}
	}
	in, err := c.open(ctx, false)
	if err != nil {
		return nil, err
	}
	// Nothing is signed here, so this takes the publisher's word that the site will be.
	documents, reports := in.SBOMs(), assess(in.Catalog, profiles, in.settings, true)
	slices.SortFunc(documents, func(a, b *catalog.Document) int {
		return cmp.Or(strings.Compare(a.Source(), b.Source()), strings.Compare(a.ID, b.ID))
	})
	checks := &Checks{Gains: []Gain{}}
	for i, p := range profiles {
		checked := &Checked{Profile: p.Name, Level: cmp.Or(grades.Require[p.Name], p.Levels[0]),
			Levels: slices.Clone(p.Levels)}
		if slices.Contains(p.Levels, level) {
			checked.Level = level
		}
		for _, d := range documents {
			g := reports[d].Grades[i]
			checked.Documents = append(checked.Documents, CheckedDocument{
				d.ID, d.Source(), g.Level, g.Reaches(checked.Level), api.NewFindings(g), api.NewUnknowns(g),
			})
		}
		checks.Profiles = append(checks.Profiles, checked)
	}
	for _, g := range conform.Gains(len(documents), func(i int) *conform.Report { return reports[documents[i]] }) {
		checks.Gains = append(checks.Gains, Gain{g.Fix, g.Rules, g.Documents, g.Lifts})
	}
	return checks, in.failures
}

// findProfiles returns some profiles by name. One of them at least must have the level, if that is given.
func findProfiles(names []string, level string) (profiles []*conform.Profile, err error) {
	if len(names) == 0 {
		return nil, fault.New("pass --profile with one of: "+strings.Join(conform.Names(), ", "),
			"the config chooses no profile")
	}
	var levels []string
	for _, name := range names {
		if err := config.OneOf("the profile", name, conform.Names()); err != nil {
			return nil, err
		}
		profiles, levels = append(profiles, conform.Find(name)), append(levels, conform.Find(name).Levels...)
	}
	return profiles, config.OneOf("the level", cmp.Or(level, levels[0]), lists.Distinct(levels))
}

// UsageError is an argument that is not one of the choices.
type UsageError struct{ err error }

func (e *UsageError) Error() string { return e.err.Error() }

// Unwrap returns the error that has the hint.
func (e *UsageError) Unwrap() error { return e.err }
