package read

import (
	"bytes"
	"errors"
	"slices"
	"strings"

	"sbomsite/site/internal/fault"
	"sbomsite/site/internal/model/sbom"
	"sbomsite/site/internal/read/draft"
	"sbomsite/site/internal/read/formats"
	"sbomsite/site/internal/read/tree"
)

// unwrapAll reads the documents inside JSON values. Values that hold none, such
// as provenance attestations, are passed over while another holds one.
func (f *file) unwrapAll(values []tree.Value, l layer) error {
	before, skipped := len(f.found), errNoSBOMInJSON
	for _, v := range values {
		err := f.unwrap(v, l)
		if other, ok := errors.AsType[*Skipped](err); ok && other.Lookalike && skipped.Scan == nil {
			skipped = other
		} else if err != nil && !ok {
			return err
		}
	}
	if len(f.found) == before {
		return skipped
	}
	return nil
}

var errNoSBOMInJSON = &Skipped{Reason: "it is JSON with no SBOM or VEX document in it"}

func isSkipped(err error) bool {
	_, skipped := errors.AsType[*Skipped](err)
	return skipped
}

// unwrap takes one JSON wrapper off v.
func (f *file) unwrap(v tree.Value, l layer) error {
	if err := f.checkDepth(l); err != nil {
		return err
	}
	switch {
	case v.IsText():
		return f.embedded([]byte(v.Text()), l)
	case v.IsArray():
		var entries []tree.Value
		for entry := range v.Children() {
			if entry.IsObject() {
				entries = append(entries, entry)
			}
		}
		return f.unwrapAll(entries, l)
	case formats.ReaderOf(v) != nil:
		return f.embedded([]byte(v.Raw()), l)
	case v.Has("dsseEnvelope"):
		return f.unwrap(v.Get("dsseEnvelope"), l.within("sigstore-bundle"))
	case v.Has("payload") && v.Has("payloadType"):
		payload, err := draft.Base64(v.Str("payload"))
		if err != nil {
			return fault.New(fault.HintDamaged, "the envelope's payload is not base64: %v", err)
		}
		return f.embedded(payload, l.within("dsse"))
	case v.Has("base64Signature"):
		// For an attestation this is the envelope, and otherwise a bare signature.
		if envelope, err := draft.Base64(v.Str("base64Signature")); err == nil &&
			bytes.HasPrefix(envelope, []byte(`{"`)) {
			return f.embedded(envelope, l.within("cosign-bundle"))
		}
	case v.Has("predicateType"):
		return f.statement(v, l.within("in-toto"))
	case v.Has("Data"):
		return f.unwrap(v.Get("Data"), l.within("cosign"))
	case v.Has("sbom"):
		return f.unwrap(v.Get("sbom"), l.within("sbom-key"))
	case v.Has("SPDX"):
		return f.buildx(v, l.within("buildx"))
	}
	if skipped := otherJSON(v, l); skipped != nil {
		return skipped
	}
	// GitHub's API and command line put these around a Sigstore bundle.
	for _, key := range []string{"attestations", "attestation", "bundle"} {
		if v.Has(key) && !v.Get(key).IsText() {
			return f.unwrap(v.Get(key), l)
		}
	}
	return f.platforms(v, l)
}

// embedded reads bytes that were inside a wrapper, and says so in a fault,
// whose position is otherwise taken for one in the file.
func (f *file) embedded(data []byte, l layer) error {
	err := f.read(data, l)
	if inner, ok := errors.AsType[*fault.Error](err); ok && inner.Line > 0 && len(l.wrappers) > 0 {
		return fault.New(inner.Fix, "inside the %s wrapper, at %v", l.wrappers[len(l.wrappers)-1], inner)
	}
	return err
}

// statement reads an in-toto predicate. One that is announced as an SBOM and is
// none is a failure.
func (f *file) statement(v tree.Value, l layer) error {
	l.attested = nil
	for subject := range v.Get("subject").Children() {
		l.attested = append(l.attested, attested(subject))
	}
	err := f.unwrap(v.Get("predicate"), l)
	if skipped, ok := errors.AsType[*Skipped](err); ok && skipped.Scan != nil {
		return err
	}
	kind := strings.ToLower(v.Str("predicateType"))
	promised := slices.ContainsFunc(formats.All, func(f formats.Format) bool { return strings.Contains(kind, f.Name) })
	if isSkipped(err) && promised {
		return fault.New(fault.HintDamaged, "the attestation of type %.80q holds no such document", kind)
	}
	return err
}

// attested reads the subject of an attestation. Its digest says what it is, and its name
// counts only where there is none.
func attested(v tree.Value) sbom.Identity {
	id := sbom.Identity{Name: v.Str("name")}
	for digest := range v.Get("digest").Children() {
		id.AddHash(digest.Key(), digest.Text())
	}
	if id.Hashes == "" {
		return draft.Identify(id.Name)
	}
	return id
}

func (f *file) buildx(v tree.Value, l layer) error {
	values := []tree.Value{v.Get("SPDX")}
	for more := range v.List("AdditionalSPDXs") {
		values = append(values, more)
	}
	return f.unwrapAll(values, l)
}

// platforms reads docker buildx's object of platforms, such as "linux/amd64".
func (f *file) platforms(v tree.Value, l layer) error {
	var err error = errNoSBOMInJSON
	for platform := range v.Children() {
		if !strings.Contains(platform.Key(), "/") || !platform.Has("SPDX") && formats.ReaderOf(platform) == nil {
			continue
		}
		l.part = platform.Key()
		if failed := f.unwrap(platform, l); failed == nil {
			err = nil
		} else if !isSkipped(failed) {
			return failed
		}
	}
	return err
}
