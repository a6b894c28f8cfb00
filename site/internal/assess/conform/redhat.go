package conform

import (
	"slices"
	"strings"
	"time"

	"sbomsite/site/internal/model/purl"
	"sbomsite/site/internal/model/sbom"
)

// redHat follows Red Hat Product Security's SBOM and purl guidelines. The
// guidelines are written for SPDX 2.3; the rules that are not about its fields
// apply to every format.
var redHat = &Profile{
	Name:   "redhat",
	Title:  "Red Hat SBOM and purl guidelines",
	Levels: []string{Required, Recommended},
	Rules:  slices.Concat(redHatDocument, redHatPackages, redHatPurls),
}

var redHatDocument = []Rule{
	{
		ID:       "redhat-spdx-version",
		Level:    Recommended,
		Section:  "SBOM: Document Structure",
		Message:  "the SPDX version is not 2.3",
		Fix:      "write SPDX-2.3",
		document: inSPDX(func(s *subject) bool { return s.SpecVersion == "2.3" }),
	},
	{
		ID:       "redhat-data-license",
		Level:    Required,
		Section:  "SBOM: Document Structure",
		Message:  "dataLicense is not CC0-1.0",
		Fix:      "set it to CC0-1.0",
		document: inSPDX(func(s *subject) bool { return s.DataLicense == "CC0-1.0" }),
	},
	{
		ID:       "redhat-document-id",
		Level:    Required,
		Section:  "SBOM: Document Structure",
		Message:  "the document's SPDXID is not SPDXRef-DOCUMENT",
		Fix:      "set it to SPDXRef-DOCUMENT",
		document: inSPDX(func(s *subject) bool { return s.Elements[s.Self()].Ref == "SPDXRef-DOCUMENT" }),
	},
	{
		ID:       "redhat-created",
		Level:    Required,
		Section:  "SBOM: Document Structure",
		Message:  "the timestamp is not of the form YYYY-MM-DDThh:mm:ssZ",
		Fix:      "write it in UTC, in whole seconds, with a Z",
		Field:    timeField,
		document: func(s *subject) bool { return time.Unix(s.Created, 0).UTC().Format(time.RFC3339) == s.CreatedText },
	},
	{
		ID:       "redhat-tool",
		Level:    Required,
		Section:  "SBOM: Document Structure",
		Message:  "the creators name no tool with its version",
		Fix:      "name the tool, and its version",
		Field:    toolField,
		document: versionedTool,
	},
	{
		ID:       "redhat-name",
		Level:    Recommended,
		Section:  "SBOM: Document Structure",
		Message:  "the document's name has no version in it",
		Fix:      "name it after the main artifact and its version",
		document: inSPDX(func(s *subject) bool { return strings.ContainsAny(s.Name, "0123456789") }),
	},
	{
		ID:       "redhat-namespace",
		Level:    Required,
		Section:  "SBOM: Document Structure",
		Message:  "documentNamespace has neither of the two allowed forms",
		Fix:      "use https://<namespace host>/<id>.spdx.json or https://<data host>/data/sbom/spdx/<id>.spdx.json",
		Field:    serialField,
		document: inSPDX(namespaceForm),
	},
	{
		ID:       "redhat-no-files",
		Level:    Recommended,
		Section:  "SBOM: Document Structure",
		Message:  "the document lists files",
		Fix:      "describe every component as a package",
		document: func(s *subject) bool { return s.FileCount == 0 },
	},
	{
		ID:       "redhat-describes",
		Level:    Required,
		Section:  "SBOM: Document Structure",
		Message:  "the document describes no main package",
		Fix:      "say what the SBOM describes",
		Field:    primaryField,
		document: func(s *subject) bool { return s.any(primary) },
	},
}

var redHatPackages = []Rule{
	{
		ID:      "redhat-package-id",
		Level:   Required,
		Section: "SBOM: Packages and Relationships",
		Message: "a package's SPDXID does not start with SPDXRef-",
		Fix:     "write SPDXRef- and a unique value",
		when:    func(p *part) bool { return isSPDX2(p.doc) },
		each:    func(p *part) bool { return strings.HasPrefix(p.Ref, "SPDXRef-") },
	},
	{
		ID:      "redhat-supplier",
		Level:   Required,
		Section: "SBOM: Packages and Relationships",
		Message: "a component that the vendor distributes does not name the vendor as supplier",
		Fix:     "name the vendor as the supplier",
		Field:   supplierField,
		when:    distributed,
		each:    func(p *part) bool { return p.Supplier == p.doc.settings.Vendor },
	},
	{
		ID:      "redhat-license-field",
		Level:   Recommended,
		Section: "SBOM: Packages and Relationships",
		Message: "an RPM has no licenseConcluded",
		Fix:     "give the licence, or NOASSERTION",
		Field:   licenseField,
		when:    func(p *part) bool { return isSPDX2(p.doc) && is("rpm")(p) },
		each:    func(p *part) bool { return p.Concluded != "" },
	},
	{
		ID:      "redhat-purl",
		Level:   Required,
		Section: "SBOM: Packages and Relationships",
		Message: "a package that is no product has no valid purl",
		Fix:     "add a purl",
		Field:   idField,
		when:    func(p *part) bool { return !p.product },
		each:    func(p *part) bool { return len(p.purls()) > 0 },
	},
	{
		ID:      "redhat-purls-agree",
		Level:   Recommended,
		Section: "SBOM: Container Image, RPM",
		Message: "a package's purls differ in more than their qualifiers",
		Fix:     "use one package for each type, name and version",
		when:    func(p *part) bool { return len(p.purls()) > 1 },
		each: all("", func(p *part, u *purl.PURL) bool {
			return u.Package() == p.parsed[0].Package() && u.Version == p.parsed[0].Version
		}),
	},
	{
		ID:      "redhat-name-from-purl",
		Level:   Recommended,
		Section: "SBOM: Packages and Relationships",
		Message: "a package's name or version differs from its purl's",
		Fix:     "use the purl's name and version",
		when:    func(p *part) bool { return len(p.purls()) > 0 && !p.parsed[0].Image() },
		each:    namedAsPurl,
	},
	{
		ID:      "redhat-sha256",
		Level:   Required,
		Section: "SBOM: Container Image, RPM",
		Message: "an RPM, image or source archive has no well-formed SHA-256",
		Fix:     "add the SHA-256 of the file, or the image's digest",
		Field:   hashField,
		when:    func(p *part) bool { return is("rpm")(p) || is("oci")(p) || sourceArchive(p) },
		each:    func(p *part) bool { return sha256Of(p) != "" },
	},
	{
		ID:      "redhat-rpm-other-checksums",
		Level:   Recommended,
		Section: "SBOM: RPM",
		Message: "an RPM lists checksums beside SHA-256",
		Fix:     "move them to annotations",
		when:    is("rpm"),
		each: func(p *part) bool {
			return !slices.ContainsFunc(p.Hashes, func(h sbom.Hash) bool { return h.Algorithm != "sha256" })
		},
	},
	{
		ID:      "redhat-image-checksum",
		Level:   Required,
		Section: "SBOM: Container Image",
		Message: "an image's checksum is not its digest",
		Fix:     "use the digest of the purl",
		when:    func(p *part) bool { return is("oci")(p) && sha256Of(p) != "" },
		each: all("oci", func(p *part, u *purl.PURL) bool {
			return u.Digest() == "" || u.Digest() == "sha256:"+sha256Of(p)
		}),
	},
	{
		ID:      "redhat-no-download",
		Level:   Recommended,
		Section: "SBOM: Container Image, RPM, Product",
		Message: "an image, binary RPM or product has a download location",
		Fix:     "set it to NOASSERTION; the purl says where it is",
		when:    func(p *part) bool { return isSPDX2(p.doc) && (p.product || is("oci")(p) || binaryRPM(p)) },
		each:    func(p *part) bool { return !sbom.Stated(p.Download) },
	},
	{
		ID:      "redhat-no-license",
		Level:   Recommended,
		Section: "SBOM: Container Image, Product",
		Message: "an image or product has a licence of its own",
		Fix:     "set it to NOASSERTION; licences belong to the components",
		when:    func(p *part) bool { return p.product || is("oci")(p) },
		each:    func(p *part) bool { return !sbom.Stated(p.License()) },
	},
	{
		ID:      "redhat-index-variant",
		Level:   Recommended,
		Section: "SBOM: Container Image",
		Message: "an image is tied to no index, or an index to no image, here or in a linked document",
		Fix:     "relate each architecture's image to its index",
		Field:   Field{"VARIANT_OF", "hasVariant", "pedigree.variants"},
		when:    primaryImage,
		each: func(p *part) bool {
			return (p.in | p.out).has(sbom.HasVariant) || len(p.doc.Inbound) > 0 && forArch(p)
		},
	},
	{
		ID:      "redhat-image-contents",
		Level:   Required,
		Section: "SBOM: Container Image",
		Message: "an architecture's image contains nothing",
		Fix:     "relate it to its components",
		Field:   dependencyField,
		when:    func(p *part) bool { return primaryImage(p) && forArch(p) },
		each:    func(p *part) bool { return p.out.has(sbom.Contains, sbom.DependsOn) },
	},
	{
		ID:      "redhat-parent-image",
		Level:   Required,
		Section: "SBOM: Container Image",
		Message: "an architecture's image names neither a parent image nor a builder image",
		Fix:     "name its parent and each builder",
		Field: Field{"DESCENDANT_OF and BUILD_TOOL_OF", "descendantOf and usesTool",
			"pedigree.ancestors and formulation"},
		when: func(p *part) bool { return primaryImage(p) && forArch(p) },
		each: func(p *part) bool { return p.out.has(sbom.DescendsFrom, sbom.BuiltWith) },
	},
	{
		ID:      "redhat-source-rpm",
		Level:   Recommended,
		Section: "SBOM: RPM",
		Message: "a binary RPM is not tied to its source RPM",
		Fix:     "add the source RPM, and relate the two",
		Field:   Field{"GENERATED_FROM", "generates", "provides, in the source RPM's entry of dependencies"},
		when: func(p *part) bool {
			return binaryRPM(p) && (p.primary || p.doc.primaryIsSource() && !p.in.has(sbom.BuiltWith))
		},
		each: func(p *part) bool { return p.hasSource },
	},
	{
		ID:      "redhat-upstream",
		Level:   Required,
		Section: "SBOM: introduction, RPM",
		Message: "a source RPM is not tied to any upstream source",
		Fix:     "add each source archive",
		Field:   Field{"CONTAINS", "contains", "pedigree.ancestors"},
		when:    func(p *part) bool { return p.primary && p.facts.Source() },
		each: func(p *part) bool {
			return len(p.facts.Main().From) > 0 && p.out.has(sbom.Contains, sbom.GeneratedFrom, sbom.DescendsFrom)
		},
	},
	{
		ID:      "redhat-generic-purl",
		Level:   Recommended,
		Section: "SBOM: RPM",
		Message: "a source archive's purl lacks download_url or checksum",
		Fix:     "add both qualifiers",
		when:    sourceArchive,
		each: all("generic", func(_ *part, u *purl.PURL) bool {
			return u.Get("download_url") != "" && u.Get("checksum") != ""
		}),
	},
	{
		ID:      "redhat-product-fields",
		Level:   Required,
		Section: "SBOM: Product",
		Message: "a product lacks a name or a version",
		Fix:     "give a readable name and the most granular version",
		when:    product,
		each:    func(p *part) bool { return sbom.Stated(p.Name) && sbom.Stated(p.Version) },
	},
	{
		ID:      "redhat-product-cpe",
		Level:   Required,
		Section: "SBOM: Product",
		Message: "a product has no CPE",
		Fix:     "add a CPE for each variant of the product",
		Field:   Field{"externalRefs", "externalIdentifier", "cpe"},
		when:    product,
		each:    func(p *part) bool { return len(p.CPEs) > 0 },
	},
	{
		ID:      "redhat-product-relationship",
		Level:   Required,
		Section: "SBOM: Product",
		Message: "no component is related to a product as its package",
		Fix:     "relate the product to its components",
		Field:   Field{"PACKAGE_OF", "contains", "provides"},
		when:    product,
		each:    func(p *part) bool { return p.out.has(sbom.Packages) || !isSPDX2(p.doc) && p.out.includes() },
	},
}

var redHatPurls = []Rule{
	{
		ID:      "redhat-rpm-namespace",
		Level:   Required,
		Section: "purl: RPM packages",
		Message: "the vendor's RPM has another purl namespace",
		Fix:     "use the vendor's namespace",
		when:    func(p *part) bool { return is("rpm")(p) && (p.primary || p.Supplier == p.doc.settings.Vendor) },
		each:    all("rpm", func(p *part, u *purl.PURL) bool { return u.Namespace == p.doc.settings.PurlNamespace }),
	},
	{
		ID:      "redhat-rpm-arch",
		Level:   Required,
		Section: "purl: RPM packages",
		Message: "an RPM's purl has no arch, or not the one in its file name",
		Fix:     "set arch; use src for a source RPM and noarch where there is none",
		when:    vendorRPM,
		each: all("rpm", func(p *part, u *purl.PURL) bool {
			return u.Get("arch") != "" && u.Get("arch") != "source" &&
				(!strings.HasSuffix(p.FileName, ".rpm") || strings.HasSuffix(p.FileName, "."+u.Get("arch")+".rpm"))
		}),
	},
	{
		ID:      "redhat-rpm-epoch",
		Level:   Required,
		Section: "purl: RPM packages",
		Message: "an RPM's epoch is in the purl's version, or is missing from its qualifiers",
		Fix:     "give a non-zero epoch as the epoch qualifier",
		when:    vendorRPM,
		each: all("rpm", func(p *part, u *purl.PURL) bool {
			epoch, _ := purl.CutEpoch(p.Version)
			return !strings.Contains(u.Version, ":") && (epoch == "" || epoch == "0" || epoch == u.Get("epoch"))
		}),
	},
	{
		ID:      "redhat-rpm-repository-id",
		Level:   Recommended,
		Section: "purl: RPM packages",
		Message: "no purl of an RPM has a repository_id",
		Fix:     "add a purl for each repository, at release time",
		when:    vendorRPM,
		each: func(p *part) bool {
			return slices.ContainsFunc(p.parsed, func(u purl.PURL) bool { return u.Get("repository_id") != "" })
		},
	},
	{
		ID:      "redhat-rpm-repository-url",
		Level:   Required,
		Section: "purl: RPM packages",
		Message: "an RPM's purl has repository_url",
		Fix:     "use repository_id",
		when:    vendorRPM,
		each:    all("rpm", lacks("repository_url")),
	},
	{ID: "redhat-rpm-distro", Level: Recommended, Section: "purl: RPM packages", Message: "an RPM's purl has distro",
		Fix: "leave it out", when: vendorRPM, each: all("rpm", lacks("distro"))},
	{
		ID:      "redhat-rpm-module",
		Level:   Required,
		Section: "purl: RPM modules",
		Message: "a modular RPM's purl has no rpmmod of the form name:stream:version:context",
		Fix:     "add the rpmmod qualifier",
		when:    vendorRPM,
		each: all("rpm", func(_ *part, u *purl.PURL) bool {
			return strings.Count(u.Get("rpmmod"), ":") == 3 ||
				u.Get("rpmmod") == "" && !strings.Contains(u.Version, ".module")
		}),
	},
	{
		ID:      "redhat-oci-type",
		Level:   Recommended,
		Section: "purl: container images",
		Message: "an image has a docker purl",
		Fix:     "use the oci type",
		when:    func(p *part) bool { return is("oci")(p) || is("docker")(p) },
		each:    is("oci"),
	},
	{
		ID:      "redhat-oci-digest",
		Level:   Required,
		Section: "purl: container images",
		Message: "an image's purl does not have one digest as its version",
		Fix:     "write sha256: and 64 hex digits",
		when:    is("oci"),
		each:    all("oci", func(_ *part, u *purl.PURL) bool { return imageDigest.MatchString(u.Version) }),
	},
	{
		ID:      "redhat-oci-repository",
		Level:   Recommended,
		Section: "purl: container images",
		Message: "an image's purl has no repository_url",
		Fix:     "say where it can be pulled from, at release time",
		when:    is("oci"),
		each:    all("oci", func(_ *part, u *purl.PURL) bool { return u.Get("repository_url") != "" }),
	},
	{
		ID:      "redhat-oci-tag",
		Level:   Recommended,
		Section: "purl: container images",
		Message: "an image's purl has a floating tag",
		Fix:     "give only a tag that is unique to the image, not latest or 9.3",
		when:    is("oci"),
		each:    all("oci", func(_ *part, u *purl.PURL) bool { return !floatingTag.MatchString(u.Get("tag")) }),
	},
	{
		ID:      "redhat-oci-index-arch",
		Level:   Required,
		Section: "purl: container images",
		Message: "an image index has an arch",
		Fix:     "leave it out",
		when:    func(p *part) bool { return p.out.has(sbom.HasVariant) },
		each:    all("oci", lacks("arch")),
	},
	{
		ID:      "redhat-oci-variant-arch",
		Level:   Recommended,
		Section: "purl: container images",
		Message: "an architecture's image has no arch",
		Fix:     "add the arch qualifier",
		when:    func(p *part) bool { return is("oci")(p) && p.in.has(sbom.HasVariant) },
		each:    forArch,
	},
	{
		ID:      "redhat-maven-repository",
		Level:   Recommended,
		Section: "purl: Maven packages",
		Message: "the vendor's Maven build does not name the vendor's repository",
		Fix:     "set repository_url",
		when:    vendorBuild,
		each: func(p *part) bool {
			return slices.ContainsFunc(p.parsed, func(u purl.PURL) bool { return inVendorRepository(p, &u) })
		},
	},
	{
		ID:      "redhat-maven-suffix",
		Level:   Required,
		Section: "purl: Maven packages",
		Message: "a package in the vendor's Maven repository lacks the vendor's version suffix",
		Fix:     "end the version in <purl namespace>-NNNNN",
		when:    is("maven"),
		each:    all("maven", func(p *part, u *purl.PURL) bool { return !inVendorRepository(p, u) || vendorBuild(p) }),
	},
}
