package spdx3

import (
	"slices"
	"strings"

	"sbomsite/site/internal/model/sbom"
	"sbomsite/site/internal/read/draft"
	"sbomsite/site/internal/read/tree"
)

// The purposes of what a build assembles from finished parts, and of what it only
// makes such parts from.
var (
	assembled = []string{
		"archive", "container", "diskImage", "filesystemImage", "firmware", "operatingSystem", "platform",
	}
	material = []string{"source", "patch", "configuration", "documentation", "specification", "test", "manifest"}
)

// builds reads what each Build says beyond heritage. The inputs of one that assembles
// an image are the image's contents, and the outputs of a Yocto recipe are the binaries
// of a source package.
func (r *reader) builds() {
	inputs, outputs := map[draft.ID][]draft.ID{}, map[draft.ID][]draft.ID{}
	for _, edge := range r.Pending() {
		switch r.EdgeTypes[edge.Type] {
		case "hasInput":
			inputs[edge.From] = append(inputs[edge.From], edge.To)
		case "hasOutput":
			outputs[edge.To] = append(outputs[edge.To], edge.From)
		}
	}
	for _, o := range r.objects {
		build, known := r.Lookup(r.id(o.Value))
		if o.class != "Build" || !known {
			continue
		}
		for _, output := range outputs[build] {
			r.nameSource(o.Value, r.Element(output).Info)
		}
		r.assemble(inputs[build], outputs[build])
	}
}

// assemble makes the finished inputs of a build the contents of its images.
func (r *reader) assemble(inputs, outputs []draft.ID) {
	object := func(id draft.ID) tree.Value { return r.byID[r.Element(id).Ref] }
	purpose := func(id draft.ID) string { return local(object(id).Str("software_primaryPurpose")) }
	images := slices.DeleteFunc(outputs, func(id draft.ID) bool { return !slices.Contains(assembled, purpose(id)) })
	parts := slices.DeleteFunc(inputs, func(id draft.ID) bool { return slices.Contains(material, purpose(id)) })
	if len(images) == 0 || len(parts) == 0 {
		return
	}
	// One element stands between the two lists, as an edge for each pair could be millions.
	holder := images[0]
	if len(images) > 1 {
		holder = r.AddOther("", "contents")
		for _, image := range images {
			r.Relate(image, holder, sbom.Contains, "hasOutput")
		}
	}
	for _, part := range parts {
		r.Relate(holder, part, sbom.Contains, "hasInput")
	}
}

// nameSource notes the recipe that a package was built from. Yocto names the build
// of a recipe like "openssl:do_create_spdx:recipe".
func (r *reader) nameSource(build tree.Value, output *sbom.Info) {
	kind := build.Str("build_buildType")
	if strings.Contains(kind, "openembedded.org/bitbake") && strings.HasSuffix(kind, "/recipe") {
		output.SourceName, _, _ = strings.Cut(build.Str("name"), ":")
	}
}
