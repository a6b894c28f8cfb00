package site

import (
	"cmp"
	"context"
	"slices"
	"strings"

	"sbomsite/site/internal/assess/conform"
	"sbomsite/site/internal/config"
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
}

// Finding is a rule that a document breaks: its id, level, message and fix, and
// how often and where.
type Finding = api.Finding

// Check grades every SBOM of c.Source against a profile. An empty level means the
// profile's lowest. Files that cannot be read give an error beside the result for
// the rest.
func Check(ctx context.Context, c Config, profile, level string) (*Checked, error) {
	if err := config.OneOf("the profile", profile, conform.Names()); err != nil {
		return nil, &UsageError{err}
	}
	p := conform.Find(profile)
	level = cmp.Or(level, p.Levels[0])
	if err := config.OneOf("the level", level, p.Levels); err != nil {
		return nil, &UsageError{err}
	}
	in, err := c.open(ctx, false)
	if err != nil {
		return nil, err
	}
	checked := &Checked{Profile: profile, Level: level, Levels: slices.Clone(p.Levels)}
	for d, report := range assess(in.Catalog, []*conform.Profile{p}, in.settings.Grades.RedHat) {
		g := report.Grades[0]
		checked.Documents = append(checked.Documents,
			CheckedDocument{d.ID, d.Sources[0], g.Level, g.Reaches(level), api.NewFindings(g)})
	}
	slices.SortFunc(checked.Documents, func(a, b CheckedDocument) int {
		return cmp.Or(strings.Compare(a.Path, b.Path), strings.Compare(a.ID, b.ID))
	})
	return checked, in.failures
}

// UsageError is an argument that is not one of the choices.
type UsageError struct{ err error }

func (e *UsageError) Error() string { return e.err.Error() }

// Unwrap returns the error that has the hint.
func (e *UsageError) Unwrap() error { return e.err }
