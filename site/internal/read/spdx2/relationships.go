package spdx2

import (
	"cmp"
	"strings"

	"sbomsite/site/internal/model/sbom"
	"sbomsite/site/internal/read/draft"
	"sbomsite/site/internal/read/tree"
)

// meaning is a relationship type's kind. With reversed, "A TYPE B" makes B the
// parent.
type meaning struct {
	kind     sbom.Kind
	reversed bool
}

// meanings maps all 45 relationship types of SPDX 2.3.
var meanings = map[string]meaning{
	"CONTAINS":                    {sbom.Contains, false},
	"CONTAINED_BY":                {sbom.Contains, true},
	"STATIC_LINK":                 {sbom.Contains, false},
	"OPTIONAL_COMPONENT_OF":       {sbom.Contains, true},
	"EXPANDED_FROM_ARCHIVE":       {sbom.Contains, true},
	"DYNAMIC_LINK":                {sbom.DependsOn, false},
	"DEPENDS_ON":                  {sbom.DependsOn, false},
	"DEPENDENCY_OF":               {sbom.DependsOn, true},
	"RUNTIME_DEPENDENCY_OF":       {sbom.DependsOn, true},
	"OPTIONAL_DEPENDENCY_OF":      {sbom.DependsOn, true},
	"PROVIDED_DEPENDENCY_OF":      {sbom.Needs, true},
	"HAS_PREREQUISITE":            {sbom.DependsOn, false},
	"PREREQUISITE_FOR":            {sbom.DependsOn, true},
	"PACKAGE_OF":                  {sbom.Packages, true},
	"VARIANT_OF":                  {sbom.HasVariant, true},
	"GENERATED_FROM":              {sbom.GeneratedFrom, false},
	"GENERATES":                   {sbom.GeneratedFrom, true},
	"COPY_OF":                     {sbom.Contains, false},
	"PATCH_APPLIED":               {sbom.GeneratedFrom, true},
	"DESCENDANT_OF":               {sbom.DescendsFrom, false},
	"ANCESTOR_OF":                 {sbom.DescendsFrom, true},
	"BUILD_TOOL_OF":               {sbom.BuiltWith, true},
	"BUILD_DEPENDENCY_OF":         {sbom.BuiltWith, true},
	"DEV_TOOL_OF":                 {sbom.BuiltWith, true},
	"DEV_DEPENDENCY_OF":           {sbom.BuiltWith, true},
	"TEST_TOOL_OF":                {sbom.BuiltWith, true},
	"TEST_DEPENDENCY_OF":          {sbom.BuiltWith, true},
	"TEST_OF":                     {sbom.BuiltWith, true},
	"TEST_CASE_OF":                {sbom.BuiltWith, true},
	"DESCRIBES":                   {sbom.Unrelated, false},
	"DESCRIBED_BY":                {sbom.Unrelated, true},
	"AMENDS":                      {sbom.Unrelated, false},
	"DATA_FILE_OF":                {sbom.Unrelated, true},
	"DEPENDENCY_MANIFEST_OF":      {sbom.Unrelated, true},
	"DISTRIBUTION_ARTIFACT":       {sbom.Unrelated, false},
	"DOCUMENTATION_OF":            {sbom.Unrelated, true},
	"EXAMPLE_OF":                  {sbom.Unrelated, true},
	"FILE_ADDED":                  {sbom.Unrelated, true},
	"FILE_DELETED":                {sbom.Unrelated, true},
	"FILE_MODIFIED":               {sbom.Unrelated, true},
	"METAFILE_OF":                 {sbom.Unrelated, true},
	"OTHER":                       {sbom.Unrelated, false},
	"PATCH_FOR":                   {sbom.Unrelated, true},
	"REQUIREMENT_DESCRIPTION_FOR": {sbom.Unrelated, true},
	"SPECIFICATION_FOR":           {sbom.Unrelated, true},
}

// canonical finds a type from its letters alone, as in RDF's "dependsOn".
var canonical = func() map[string]string {
	names := map[string]string{
		"AMENDMENT": "AMENDS", "DATAFILE": "DATA_FILE_OF", "DESCRIBE": "DESCRIBES", "DOCUMENTATION": "DOCUMENTATION_OF",
	}
	for name := range meanings {
		names[strings.ReplaceAll(name, "_", "")] = name
	}
	return names
}()

var separators = strings.NewReplacer("_", "", "-", "", " ", "")

func canonicalType(name string) string {
	return cmp.Or(canonical[separators.Replace(strings.ToUpper(name))], name)
}

func (r *reader) relationships(root tree.Value, owners []draft.ID) {
	self := cmp.Or(r.Element(draft.Self).Ref, documentRef)
	for ref := range root.List("documentDescribes") {
		r.relate(self, "DESCRIBES", ref.Text())
	}
	for v := range root.List("packages") {
		if !v.IsObject() {
			continue
		}
		for ref := range v.List("hasFiles") {
			if file, ok := r.element(ref.Text(), ""); ok {
				r.Relate(owners[0], file, sbom.Contains, "CONTAINS")
			}
		}
		owners = owners[1:]
	}
	backwards := r.writesBackwards(root)
	for v := range root.List("relationships") {
		subject, name, object := v.Str("spdxElementId"), v.Str("relationshipType"), v.Str("relatedSpdxElement")
		switch {
		case backwards && reversible(name):
			r.relate(object, name, subject)
		case name == "OTHER" && isMavenProvided(v):
			r.relate(object, "PROVIDED_DEPENDENCY_OF", subject)
		default:
			r.relate(subject, name, object)
		}
	}
	for _, e := range r.order {
		if !e.used {
			e.From = self
			r.References = append(r.References, e.Reference)
		}
	}
	// "No assertion" beside known dependencies means that there may be more.
	for _, edge := range r.Pending() {
		if parent := r.Element(edge.From); edge.Kind.Includes() {
			switch parent.Completeness {
			case sbom.Unknown:
				parent.Completeness = sbom.Partial
			case sbom.NoDependencies:
				parent.Completeness = sbom.Known
			}
		}
	}
}

func (r *reader) relate(subject, name, object string) {
	m, known := meanings[name]
	if !known {
		written := name
		name = canonicalType(name)
		m, known = meanings[name]
		if known {
			r.Reportf("bad-value", "the relationship type %.60q should be spelt %s", written, name)
		} else {
			r.Reportf("bad-value", "the relationship type %.60q is unknown, and is not followed", name)
		}
	}
	if m.reversed {
		subject, object = object, subject
	}
	if !sbom.Stated(draft.Assertion(subject)) && subject != "" {
		return
	}
	if strings.HasPrefix(name, "DESCRIBE") && r.describedElsewhere(subject, object) {
		return
	}
	parent, parentFound := r.element(subject, object)
	if claim := draft.Assertion(object); claim == sbom.None || claim == sbom.NoAssertion {
		if parentFound && m.kind.Includes() {
			r.Element(parent).Resolved = r.Element(parent).Resolved || m.kind == sbom.DependsOn && claim == sbom.None
			// "None" of one kind of child does not take back "no assertion" of another.
			if claim == sbom.NoAssertion {
				r.Element(parent).Completeness = sbom.Unknown
			} else if r.Element(parent).Completeness != sbom.Unknown {
				r.Element(parent).Completeness = sbom.NoDependencies
			}
		}
		return
	}
	child, childFound := r.element(object, subject)
	switch {
	case !parentFound || !childFound:
	case strings.HasPrefix(name, "DESCRIBE") && (parent == draft.Self || subject == r.Element(draft.Self).Ref):
		r.Describe(child)
	case strings.HasPrefix(name, "OPTIONAL_"):
		r.RelateOptional(parent, child, m.kind, name)
	case isYoctoDownload(object, subject):
		r.Relate(parent, child, sbom.GeneratedFrom, name)
	default:
		r.Relate(parent, child, m.kind, name)
	}
	if parentFound && childFound && m.kind == sbom.DependsOn {
		r.Element(parent).Resolved = true
	}
}

// describedElsewhere links a package to the other document that is said to describe it, and
// reports whether that is what two refs are.
func (r *reader) describedElsewhere(document, ref string) bool {
	name, target, _ := strings.Cut(document, ":")
	e := r.externals[name]
	id, local := r.Lookup(ref)
	if e == nil || target != "SPDXRef-DOCUMENT" || !local || id == draft.Self || strings.Contains(ref, ":") {
		return false
	}
	reference := e.Reference
	e.used, reference.From, reference.To, reference.Element = true, ref, target, id
	r.References = append(r.References, reference)
	return true
}

// element finds the element that ref names, in this document or another. The
// other end of the relationship is kept as the origin of a remote reference.
func (r *reader) element(ref, other string) (draft.ID, bool) {
	if id, ok := r.Lookup(ref); ok {
		return id, true
	}
	name, target, _ := strings.Cut(ref, ":")
	if e := r.externals[name]; e != nil {
		reference := e.Reference
		e.used, reference.From, reference.To = true, other, target
		return r.Remote(ref, reference), true
	}
	for _, respelt := range []string{"SPDXRef-" + ref, strings.TrimPrefix(ref, "SPDXRef-")} {
		if id, ok := r.Lookup(respelt); ok {
			r.Reportf("bad-id", "%.80q is used for the element %.80q", ref, respelt)
			return id, true
		}
	}
	r.Dangling(ref)
	return 0, false
}
