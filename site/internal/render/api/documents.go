package api

import (
	"cmp"
	"slices"
	"time"

	"sbomsite/site/internal/assess/conform"
	"sbomsite/site/internal/link/catalog"
	"sbomsite/site/internal/model/sbom"
	"sbomsite/site/internal/render/input"
	"sbomsite/site/internal/render/urls"
)

// list keeps an empty list from being written as null.
func list[T any](items []T) []T {
	if items == nil {
		return []T{}
	}
	return items
}

func timestamp(t time.Time) string {
	if t.UnixNano() == 0 {
		return ""
	}
	return t.UTC().Format(time.RFC3339)
}

func summary(s *input.Site, d *catalog.Document) DocumentSummary {
	entry, kind := s.Of(d), "sbom"
	if d.VEX {
		kind = "vex"
	}
	return DocumentSummary{
		ID:          d.ID,
		Name:        d.Title(),
		Kind:        kind,
		Format:      d.Format,
		SpecVersion: d.SpecVersion,
		DocumentID:  d.Namespace,
		Revision:    d.Revision,
		Created:     timestamp(time.Unix(d.Created, 0)),
		Published:   entry.Time.UTC().Format(time.RFC3339),
		URL:         entry.URL,
		Copy:        entry.Copy,
		Page:        s.Of(d).Page(),
		API:         urls.DocumentAPI(d.ID),
	}
}

// NewDocumentList lists some documents.
func NewDocumentList(s *input.Site, documents []*catalog.Document) DocumentList {
	all := make([]DocumentSummary, len(documents))
	for i, d := range documents {
		all[i] = summary(s, d)
	}
	return DocumentList{all}
}

// NewDocument describes a document.
func NewDocument(s *input.Site, d *catalog.Document) Document {
	out := Document{
		DocumentSummary: summary(s, d),
		SHA512:          d.SHA512,
		Size:            d.Size,
		Encoding:        d.Encoding,
		Wrappers:        d.Wrappers,
		Problems:        list(s.Of(d).Problems),
		Packages:        make([]Entry, d.PackageCount),
		Links:           make([]Link, len(d.Links)),
		LinkedFrom:      []string{},
	}
	if report := s.Reports[d]; report != nil {
		out.Classification, out.Coverage = &report.Class, report.Coverage
		for _, g := range report.Grades {
			out.Grades = append(out.Grades, Grade{g.Profile.Name, g.Level, NewFindings(g), NewUnknowns(g)})
		}
	}
	for i, p := range d.Packages() {
		out.Packages[i] = Entry{Ref: p.Ref, Name: p.Name, Version: p.Version, Purls: list(p.Purls), CPEs: p.CPEs}
		if p.Completeness != sbom.Undeclared {
			out.Packages[i].Completeness = p.Completeness.String()
		}
		if f := s.Facts(d.Node(int32(i))); f != nil {
			out.Packages[i].API = s.URLs.Package(f.Main().Version.Package).API
		}
	}
	for _, file := range d.Files() {
		entry := Entry{
			Ref:     file.Ref,
			Name:    file.Name,
			Version: file.Version,
			Purls:   []string{},
			CPEs:    file.CPEs,
			File:    true,
		}
		for _, hash := range file.Hashes {
			entry.Hashes = append(entry.Hashes, Hash{Algorithm: hash.Algorithm, Value: hash.Value})
		}
		out.Packages = append(out.Packages, entry)
	}
	for i, link := range d.Links {
		out.Links[i] = Link{From: link.From, To: link.To, By: link.By, Status: link.Status, Reason: link.Reason}
		if link.Target != nil {
			out.Links[i].Document = &link.Target.ID
		}
		if link.Declared != nil {
			out.Links[i].Target = cmp.Or(link.Declared.Namespace, link.Declared.Location)
		}
	}
	for _, link := range d.Inbound {
		out.LinkedFrom = append(out.LinkedFrom, link.Source.ID)
	}
	out.LinkedFrom = slices.Compact(out.LinkedFrom)
	return out
}

// NewFindings lists the findings of a grade.
func NewFindings(g conform.Grade) []Finding {
	findings := make([]Finding, len(g.Findings))
	for i, f := range g.Findings {
		findings[i] = Finding{
			Rule:    f.ID,
			Level:   f.Level,
			Message: f.Message,
			Fix:     f.Fix,
			Section: f.Section,
			Count:   f.Count,
			Refs:    list(f.Refs),
		}
	}
	return findings
}

// NewUnknowns lists what a grade's document states to be unknown.
func NewUnknowns(g conform.Grade) (all []Unknown) {
	for _, u := range g.Unknowns {
		all = append(all, Unknown{u.ID, u.Count, u.Accepted})
	}
	return all
}
