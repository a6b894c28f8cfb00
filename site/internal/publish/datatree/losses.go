package datatree

import (
	"slices"

	"sbomsite/site/internal/publish/state"
)

// LostCopies returns the published documents whose copy at their namespace this plan drops.
func (p *Plan) LostCopies() (lost []state.Record) {
	served := map[string]bool{}
	for _, e := range p.Entries {
		served[e.Copy], served[e.URL()] = true, true
	}
	for _, r := range p.previous.Documents {
		if r.Copy != "" && !served[r.Copy] {
			lost = append(lost, r)
		}
	}
	return lost
}

// Has reports whether the plan publishes a document.
func (p *Plan) Has(id string) bool { return p.ids[id] }

// Retained returns the documents that the plan removes or replaces, of those first published
// less than some years ago.
func (p *Plan) Retained(years int) []state.Record {
	return slices.DeleteFunc(slices.Clone(p.previous.Documents), func(r state.Record) bool {
		return years == 0 || p.Has(r.ID) || !r.FirstPublished().AddDate(years, 0, 0).After(p.options.Now)
	})
}

// RemovedFiles returns the files that removed documents may have had, from the site's root.
func (p *Plan) RemovedFiles() (names []string) {
	for _, r := range p.removed {
		names = append(names, r.Files()...)
	}
	for _, r := range p.LostCopies() {
		names = append(names, r.Copy)
	}
	return names
}
