package spdx3

import (
	"cmp"
	"slices"
	"strings"

	"sbomsite/site/internal/model/sbom"
	"sbomsite/site/internal/read/draft"
	"sbomsite/site/internal/read/tree"
)

// This file reads what grades and support periods ask for.

// website returns an agent's URL, or "".
func (r *reader) website(agent tree.Value) string {
	for id := range r.resolve(agent).List("externalIdentifier") {
		if address := id.Str("identifier"); strings.HasPrefix(address, "http") {
			return address
		}
	}
	return ""
}

// toolVersion returns the version of a package that is related to a tool, which has no field for one.
func (r *reader) toolVersion(tool string) string {
	for _, o := range r.objects {
		if !strings.HasSuffix(o.class, "Relationship") {
			continue
		}
		for to := range o.List("to") {
			if r.id(to) == tool {
				to = o.Get("from")
			} else if r.id(o.Get("from")) != tool {
				continue
			}
			// A package that uses the tool, or that it makes, is not the tool.
			own, how := r.resolve(to).Str("software_packageVersion"), local(o.Str("relationshipType"))
			if own != "" && !slices.Contains([]string{"usesTool", "generates", "hasOutput", "describes"}, how) {
				return own
			}
		}
	}
	return ""
}

// locator returns the first address of an element's references of some types.
func locator(v tree.Value, types ...string) string {
	for ref := range v.List("externalRef") {
		if addresses := tree.Texts(ref.Any("locator")); slices.Contains(types, local(ref.Str("externalRefType"))) {
			return cmp.Or(addresses...)
		}
	}
	return ""
}

func (r *reader) extra(info *sbom.Info, v tree.Value) {
	extra := sbom.Extra{EndOfSupport: v.Str("validUntilTime"), Source: locator(v, "sourceArtifact", "vcs")}
	for level := range v.Any("supportLevel") {
		extra.SupportLevel = cmp.Or(extra.SupportLevel, local(level.Text()))
	}
	for agent := range v.List("originatedBy") {
		extra.Contact = cmp.Or(extra.Contact, r.website(agent))
		// The first one's email is in its name.
		if r.agent(agent) != info.Originator {
			extra.Contact = cmp.Or(extra.Contact, r.email(agent))
		}
	}
	if extra.EndOfSupport+extra.Source+extra.SupportLevel+extra.Contact != "" {
		info.Extra = &extra
	}
}

// describeFiles gives a package what the files at the other end of a relationship say of it.
func (r *reader) describeFiles(name string, from tree.Value, targets []tree.Value) {
	for _, target := range targets {
		switch name {
		case "hasDistributionArtifact":
			if id, ok := r.Lookup(r.id(from)); ok {
				deployable(r.Element(id).Info, r.resolve(target))
			}
		case "generates":
			source := locator(r.resolve(from), "sourceArtifact", "vcs")
			if id, ok := r.Lookup(r.id(target)); ok && source != "" {
				r.Element(id).Add().Source = source
			}
		}
	}
}

func deployable(info *sbom.Info, file tree.Value) {
	extra := info.Add()
	extra.Deployable, extra.Hashes = true, append(extra.Hashes, hashes(file)...)
	extra.Location, info.FileName = cmp.Or(extra.Location, locator(file, "binaryArtifact")),
		cmp.Or(info.FileName, file.Str("name"))
	for _, key := range []string{"software_primaryPurpose", "software_additionalPurpose"} {
		for purpose := range file.Any(key) {
			extra.Purposes = draft.Add(extra.Purposes, local(purpose.Text()))
		}
	}
}

// elsewhere returns where another BOM is, if an Sbom only stands for that. So BSI has a component refer to one.
func elsewhere(v tree.Value) string {
	if classOf(v) != "Sbom" || v.Has("element") {
		return ""
	}
	return locator(v, "buildMeta")
}

// refer records that another BOM describes an element.
func (r *reader) refer(id draft.ID, address string) {
	r.References = append(r.References, sbom.Reference{
		By: sbom.ByDocumentRef, Namespace: address, Location: address, From: r.Element(id).Ref, Element: id,
	})
}
