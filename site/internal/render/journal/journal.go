// Package journal notes how the VEX status of each release changes from one build to the next. Only
// that shows a statement that was withdrawn, and tells a change from a document that was only reissued.
package journal

import (
	"cmp"
	"maps"
	"slices"
	"strings"
	"time"

	"sbomsite/site/internal/assess/vex"
	"sbomsite/site/internal/link/catalog"
	"sbomsite/site/internal/model/sbom"
)

// Journal travels in the site's state.
type Journal struct {
	// Followed holds, in order, the slugs of the families that have a feed and latest URLs: those with
	// a listed release, now or in an earlier build.
	Followed []string `json:"followed,omitempty"`
	// Statuses holds, by the slug of each of their releases and then by status, the ids of the
	// vulnerabilities. A release with no status has an empty entry.
	Statuses map[string]map[string][]string `json:"statuses,omitempty"`
	// Events holds each family's by its slug, newest first.
	Events map[string][]Event `json:"events,omitempty"`
}

// Event is one change of a vulnerability's status, in some releases of one family.
type Event struct {
	Time time.Time `json:"time"`
	// ID is empty if the site no longer has the vulnerability, as that may have been taken back for a reason.
	ID string `json:"id,omitempty"`
	// From and To are empty for no status.
	From string `json:"from,omitempty"`
	To   string `json:"to,omitempty"`
	// Releases holds their slugs. New is set if they are new, and From is that of the release before.
	Releases []string `json:"releases"`
	New      bool     `json:"new,omitempty"`
}

// maxEvents is how many a family keeps, beside all those of the latest build that had any.
const maxEvents = 50

// New returns a journal that knows only which families are followed. The previous one may be nil.
func New(c *catalog.Catalog, previous *Journal) *Journal {
	previous = cmp.Or(previous, &Journal{})
	j := &Journal{nil, map[string]map[string][]string{}, map[string][]Event{}}
	for _, f := range c.Families {
		if f.Latest() != nil || previous.Follows(f) {
			j.Followed = append(j.Followed, f.Slug)
		}
	}
	slices.Sort(j.Followed)
	return j
}

// Note records a build's statuses, and how they have changed.
func (j *Journal) Note(c *catalog.Catalog, result *vex.Result, previous *Journal, now time.Time) {
	previous = cmp.Or(previous, &Journal{})
	if len(result.Vulnerabilities) == 0 && len(previous.Statuses)+len(previous.Events) == 0 {
		return
	}
	for _, f := range c.Families {
		var events []Event
		for _, r := range f.Releases {
			if j.Follows(f) {
				events = j.note(events, r, result, previous, now.UTC().Truncate(time.Second))
			}
		}
		slices.SortStableFunc(events, func(a, b Event) int { return strings.Compare(b.ID, a.ID) })
		events = append(events, j.kept(previous.Events[f.Slug], result)...)
		for len(events) > maxEvents && !events[len(events)-1].Time.Equal(events[0].Time) {
			events = events[:len(events)-1]
		}
		if len(events) > 0 {
			j.Events[f.Slug] = events
		}
	}
}

// Follows reports whether a family has a feed and latest URLs.
func (j *Journal) Follows(f *catalog.Family) bool {
	_, found := slices.BinarySearch(j.Followed, f.Slug)
	return found
}

// note records a release's statuses, and adds its changes to some events.
func (j *Journal) note(events []Event, r *catalog.Release, result *vex.Result, old *Journal, now time.Time) []Event {
	current := vex.LeastSafe(result.In(r))
	j.Statuses[r.Slug] = map[string][]string{}
	for _, id := range slices.Sorted(maps.Keys(current)) {
		j.Statuses[r.Slug][current[id]] = append(j.Statuses[r.Slug][current[id]], id)
	}
	recorded, known := old.Statuses[r.Slug]
	before := byID(recorded, result)
	// A site that had no statement has recorded no release, and so none is new.
	isNew := !known && len(old.Statuses) > 0 && r.Previous != nil
	if isNew {
		before = vex.LeastSafe(result.In(r.Previous))
		// What changes for the release before in this same build is news of this one too.
		if earlier, known := old.Statuses[r.Previous.Slug]; known {
			before = byID(earlier, result)
		}
	}
	ids := slices.AppendSeq(slices.Collect(maps.Keys(current)), maps.Keys(before))
	for _, id := range slices.Compact(slices.Sorted(slices.Values(ids))) {
		e := Event{Time: now, ID: id, From: before[id], To: current[id], New: isNew}
		if e.From == e.To || isNew && e.To == "" {
			continue
		}
		if result.Find(id) == nil {
			e.ID = ""
		}
		at := slices.IndexFunc(events, func(o Event) bool {
			return o.ID == e.ID && o.From == e.From && o.To == e.To && o.New == e.New
		})
		if at < 0 {
			at, events = len(events), append(events, e)
		}
		events[at].Releases = slices.Compact(append(events[at].Releases, r.Slug))
	}
	return events
}

// byID turns recorded statuses round. An id that has become an alias is given as the one that counts now.
func byID(recorded map[string][]string, result *vex.Result) map[string]string {
	statuses := map[string]string{}
	for _, status := range slices.Backward(sbom.Statuses) {
		for _, id := range recorded[status] {
			if v := result.Find(id); v != nil {
				id = v.ID
			}
			statuses[id] = status
		}
	}
	return statuses
}

// kept returns earlier events without the vulnerabilities and releases that the site no longer has.
func (j *Journal) kept(events []Event, result *vex.Result) (kept []Event) {
	for _, e := range events {
		e.Releases = slices.DeleteFunc(slices.Clone(e.Releases), func(slug string) bool {
			return j.Statuses[slug] == nil
		})
		// An id that has become an alias gives way to the one that counts now.
		current := result.Find(e.ID)
		if e.ID != "" && current != nil {
			e.ID = current.ID
		}
		if len(e.Releases) > 0 && (e.ID == "" || current != nil) {
			kept = append(kept, e)
		}
	}
	return kept
}
