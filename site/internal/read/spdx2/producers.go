package spdx2

import (
	"slices"
	"strings"

	"sbomsite/site/internal/model/sbom"
	"sbomsite/site/internal/read/tree"
)

// This file holds what single producers mean by relationships that say something else.

// writesBackwards reports whether the document has the parent first in the types that
// read "child OF parent". spdx-maven-plugin does that, and so did npm for as long as it
// wrote DEPENDS_ON. It shows in a primary that is the dependency of another package.
func (r *reader) writesBackwards(root tree.Value) bool {
	known := func(t sbom.Tool) bool { return strings.Contains(t.Name, "spdx-maven-plugin") || t.Name == "npm/cli" }
	if !slices.ContainsFunc(r.Tools, known) {
		return false
	}
	described := tree.Texts(root.List("documentDescribes"))
	children, parents := map[string]bool{}, map[string]bool{}
	oldNPM := false
	for v := range root.List("relationships") {
		switch name := v.Str("relationshipType"); {
		case name == "DESCRIBES":
			described = append(described, v.Str("relatedSpdxElement"))
		case name == "DEPENDS_ON":
			oldNPM = r.Tools[0].Name == "npm/cli"
		case reversible(name):
			children[v.Str("spdxElementId")], parents[v.Str("relatedSpdxElement")] = true, true
		}
	}
	among := func(ids map[string]bool) bool {
		return slices.ContainsFunc(described, func(id string) bool { return ids[id] })
	}
	return !among(parents) && (among(children) || oldNPM)
}

// reversible reports whether a type is one of those that some producers write backwards.
func reversible(name string) bool {
	return strings.HasSuffix(name, "_DEPENDENCY_OF") || name == "OPTIONAL_COMPONENT_OF"
}

// isMavenProvided reports whether an OTHER relationship is spdx-maven-plugin's for a
// dependency of the scope "provided" or "system".
func isMavenProvided(v tree.Value) bool {
	return strings.Contains(v.Str("comment"), "Maven POM file dependency")
}

// isYoctoDownload reports whether the child is the source of a recipe. Yocto calls that
// a build dependency, as it does the compiler.
func isYoctoDownload(child, parent string) bool {
	return strings.HasPrefix(child, "SPDXRef-Download-") && strings.HasPrefix(parent, "SPDXRef-Recipe-")
}
