package draft

import (
	"cmp"
	"net/url"
	"regexp"
	"strings"

	"sbomsite/site/internal/model/purl"
	"sbomsite/site/internal/model/sbom"
)

// AddAdvisory adds what a document says of a vulnerability, and returns its place.
func (d *Draft) AddAdvisory(a sbom.Advisory) int {
	d.room.take(0, 2)
	d.Advisories = append(d.Advisories, a)
	return len(d.Advisories) - 1
}

// image matches the name of an image that says its registry, and its tag or digest.
var image = regexp.MustCompile(`^[\w-]+[.:][\w.:-]+/[\w./-]+(:\w[\w.-]*|(:\w[\w.-]*)?@sha\d+:[0-9a-f]{32,})$`)

// Identify reads the one string by which a VEX statement names a thing.
func Identify(text string) sbom.Identity {
	id := sbom.Identity{Name: text}
	link, isBOMLink := BOMLink(text)
	switch {
	case IsPurl(text):
		// Firmware VEX spells a tag id as pkg:swid/<id>, or as pkg:<id>.
		tag, version, _ := strings.Cut(strings.TrimPrefix(text[4:], "swid/"), "@")
		if strings.ContainsAny(tag, "/?") {
			id.Purl = text
		} else {
			id.TagID, id.Version = unescaped(tag), unescaped(version)
		}
	case IsCPE(text):
		id.CPE = text
	case strings.HasPrefix(text, "swid:"):
		id.TagID = unescaped(strings.TrimPrefix(text, "swid:"))
	case isBOMLink:
		id.Link = sbom.Link{Kind: sbom.Remote, Namespace: link.Namespace, Revision: link.Revision, Ref: link.To}
	case strings.EqualFold(purl.Digest(text), text) && text != "":
		algorithm, value, _ := strings.Cut(text, ":")
		id.AddHash(algorithm, value)
	case strings.Contains(text, "#SPDXRef-"):
		namespace, ref, _ := strings.Cut(text, "#")
		id.Link = sbom.Link{Kind: sbom.Remote, Namespace: namespace, Ref: ref}
	case strings.Contains(text, "://") || strings.HasPrefix(text, "urn:"):
		id.Link = sbom.Link{Kind: sbom.Global, Ref: text}
	case image.MatchString(text):
		reference := purl.ParseReference(text)
		id.Purl = "pkg:oci/" + reference.Repository[strings.LastIndexByte(reference.Repository, '/')+1:] +
			"@" + url.QueryEscape(cmp.Or(reference.Digest, reference.Tag)) + "?repository_url=" + reference.Repository
	}
	return id
}

func unescaped(text string) string {
	if plain, err := url.PathUnescape(text); err == nil {
		return plain
	}
	return text
}

// BOMLink parses urn:cdx:serial/version#ref, or its urn:uuid: spelling.
func BOMLink(text string) (sbom.Reference, bool) {
	address, fragment, hasFragment := strings.Cut(text, "#")
	serial, revision, hasRevision := strings.Cut(strings.ToLower(address), "/")
	if !strings.HasPrefix(serial, "urn:cdx:") &&
		(!strings.HasPrefix(serial, "urn:uuid:") || !hasRevision && !hasFragment) {
		return sbom.Reference{}, false
	}
	revision, _, _ = strings.Cut(revision, ".")
	return sbom.Reference{By: sbom.ByBOMLink, Namespace: sbom.Serial(serial), Revision: revision, To: fragment}, true
}

// IdentityOf names an entry of a document in a way that finds it in others.
func IdentityOf(info *sbom.Info) sbom.Identity {
	id := sbom.Identity{Name: info.Name, TagID: info.TagID, Version: purl.Known(info.Version)}
	if len(info.CPEs) > 0 {
		id.CPE = info.CPEs[0]
	}
	if len(info.Purls) > 0 {
		id.Purl = info.Purls[0]
		if p, ok := purl.Read(id.Purl); ok && p.Version != "" {
			id.Version = ""
		}
	}
	if algorithm, value, isDigest := strings.Cut(purl.Digest(id.Version), ":"); isDigest {
		id.Version = ""
		id.AddHash(algorithm, value)
	}
	for _, h := range info.Hashes {
		if h.Algorithm != sbom.VerificationCode {
			id.AddHash(h.Algorithm, h.Value)
		}
	}
	return id
}
