package vex

import (
	"cmp"
	"fmt"
	"maps"
	"slices"
	"strings"

	"sbomsite/site/internal/link/catalog"
	"sbomsite/site/internal/lists"
	"sbomsite/site/internal/model/sbom"
)

// names is the graph of ids and aliases, all in lower case.
type names struct {
	// spelt holds each id as it was first written, and primary those that statements are under.
	spelt     map[string]string
	primary   map[string]bool
	neighbors map[string][]string
}

func isCVE(id string) bool { return strings.HasPrefix(id, "cve-") }

// add notes an id with its aliases.
func (n *names) add(id string, aliases []string) {
	key := strings.ToLower(id)
	n.spelt[key], n.primary[key] = cmp.Or(n.spelt[key], id), true
	for _, alias := range aliases {
		if other := strings.ToLower(alias); other != key {
			n.spelt[other] = cmp.Or(n.spelt[other], alias)
			n.neighbors[key], n.neighbors[other] = append(n.neighbors[key], other), append(n.neighbors[other], key)
		}
	}
}

// groups maps each id to the one that names its vulnerability: its CVE, or else the first
// id that has statements.
//
// Two CVEs are never one vulnerability. One advisory or bug often covers several, so an
// alias that is tied to more than one CVE joins none of them.
func (n *names) groups() map[string]string {
	groups := map[string]string{}
	for _, start := range slices.Sorted(maps.Keys(n.spelt)) {
		if isCVE(start) {
			groups[start] = start
		}
		if groups[start] != "" {
			continue
		}
		// Gather the ids that hang together without passing through a CVE.
		members, cves := []string{start}, map[string]bool{}
		groups[start] = start
		for i := 0; i < len(members); i++ {
			for _, next := range n.neighbors[members[i]] {
				if isCVE(next) {
					cves[next] = true
				} else if groups[next] == "" {
					groups[next], members = next, append(members, next)
				}
			}
		}
		slices.Sort(members)
		distinct := n.distinct(members)
		for _, id := range members {
			groups[id] = n.leader(id, members, cves, distinct)
		}
	}
	return groups
}

// distinct reports whether statements are under two of some ids that are of one database,
// and that do not name each other. Those are as much two vulnerabilities as two CVEs are.
func (n *names) distinct(members []string) bool {
	first := map[string]string{}
	for _, id := range members {
		database, _, _ := strings.Cut(id, "-")
		if !n.primary[id] {
			continue
		}
		if other := first[database]; other != "" && !slices.Contains(n.neighbors[id], other) {
			return true
		}
		first[database] = id
	}
	return false
}

func (n *names) leader(id string, members []string, cves map[string]bool, distinct bool) string {
	if len(cves) == 0 && !distinct {
		return members[slices.IndexFunc(members, func(id string) bool { return n.primary[id] })]
	}
	if len(cves) > 1 || distinct {
		cves = map[string]bool{}
		for _, next := range n.neighbors[id] {
			if isCVE(next) {
				cves[next] = true
			}
		}
	}
	if len(cves) == 1 {
		return slices.Collect(maps.Keys(cves))[0]
	}
	return id
}

// idOf returns an advisory's id. One that has none gets a name that no other has: that of
// its CSAF document, or of its place in the file.
func idOf(d *catalog.Document, at int, replaced bool) string {
	switch id := d.Advisories[at].ID; {
	case id != "":
		return id
	case d.Format != sbom.CSAF || d.Namespace == "" || replaced:
		return fmt.Sprintf("%s%.8s-%d", noID, d.ID, at+1)
	case len(d.Advisories) == 1:
		return d.Namespace
	}
	return fmt.Sprintf("%s #%d", d.Namespace, at+1)
}

// gather sorts the documents' statements into vulnerabilities.
func (r *Result) gather(documents []*catalog.Document, replaced map[*catalog.Document]*catalog.Document) {
	n := names{spelt: map[string]string{}, primary: map[string]bool{}, neighbors: map[string][]string{}}
	for _, d := range documents {
		for i, a := range d.Advisories {
			if replaced[d] != nil {
				a.Aliases = nil
			}
			n.add(idOf(d, i, replaced[d] != nil), a.Aliases)
		}
	}
	groups := n.groups()
	r.byID, r.byAdvisory = map[string]*Vulnerability{}, map[*sbom.Advisory]*Vulnerability{}
	for _, d := range documents {
		for i := range d.Advisories {
			key := groups[strings.ToLower(idOf(d, i, replaced[d] != nil))]
			if r.byID[key] == nil {
				r.byID[key] = &Vulnerability{Advisory: sbom.Advisory{ID: n.spelt[key]}}
				r.Vulnerabilities = append(r.Vulnerabilities, r.byID[key])
			}
			r.byAdvisory[&d.Advisories[i]] = r.byID[key]
			r.byID[key].add(d, &d.Advisories[i], replaced[d] != nil)
		}
		for i := range d.Statements {
			v := r.About(d, &d.Statements[i])
			v.claims = append(v.claims, Claim{&d.Statements[i], d, i})
		}
	}
	for _, id := range slices.Sorted(maps.Keys(groups)) {
		if v := r.byID[groups[id]]; v != nil && id != groups[id] {
			r.byID[id], v.Aliases = v, append(v.Aliases, n.spelt[id])
		}
	}
	for _, v := range r.Vulnerabilities {
		v.Aliases, v.Ratings = lists.Distinct(v.Aliases), lists.Distinct(v.Ratings)
		v.CWEs, v.References = lists.Distinct(v.CWEs), lists.Distinct(v.References)
	}
	slices.SortFunc(r.Vulnerabilities, func(a, b *Vulnerability) int { return strings.Compare(a.ID, b.ID) })
}

// add joins what one more document says of the vulnerability. Documents come newest first.
func (v *Vulnerability) add(d *catalog.Document, a *sbom.Advisory, replaced bool) {
	if len(v.Documents) == 0 || v.Documents[len(v.Documents)-1] != d {
		v.Documents = append(v.Documents, d)
	}
	if replaced {
		return
	}
	v.Description, v.Severity = cmp.Or(v.Description, a.Description), cmp.Or(v.Severity, a.Severity)
	v.Discovered = cmp.Or(v.Discovered, a.Discovered)
	v.Published = cmp.Or(v.Published, a.Published)
	v.Updated = cmp.Or(v.Updated, a.Updated)
	v.Ratings = append(v.Ratings, a.Ratings...)
	v.CWEs = append(v.CWEs, a.CWEs...)
	v.References = append(v.References, a.References...)
}

const noID = "unnamed "

// Unnamed reports whether the vulnerability's id is one that we made up.
func (v *Vulnerability) Unnamed() bool { return strings.HasPrefix(v.ID, noID) }
