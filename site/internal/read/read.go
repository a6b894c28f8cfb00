// Package read turns the bytes of a file into documents. It takes off wrappers,
// tells the format from the content, and hands over to one sub-package a format.
package read

import (
	"bytes"
	"errors"
	"fmt"
	"slices"

	"sbomsite/site/internal/config"
	"sbomsite/site/internal/fault"
	"sbomsite/site/internal/model/sbom"
	"sbomsite/site/internal/read/draft"
	"sbomsite/site/internal/read/swid"
	"sbomsite/site/internal/read/tree"
)

// Limits bounds what one file can make the reader do.
type Limits config.Limits

// DefaultLimits holds those of a config that sets none.
var DefaultLimits = Limits(config.DefaultLimits)

// yield is the most bytes that all the wrappers of one file may yield.
func (l Limits) yield() int64 { return 4 * l.DocumentSize }

func (l Limits) tooDeep() error {
	return fault.New("if the file is genuine, raise limits.wrappers in the config",
		"wrappers are nested more than %d deep", l.Wrappers)
}

func (l Limits) tree() tree.Limits {
	return tree.Limits{Depth: l.Nesting, Aliases: l.Aliases, Values: int(max(l.DocumentSize/24, 1<<16))}
}

// Found is a document and its plain bytes. The document's strings may point
// into Bytes, which must not change.
type Found struct {
	*sbom.Document
	Bytes []byte
}

// Skipped is the error for a file that is plainly no SBOM or VEX document.
type Skipped struct {
	Reason string
	// Lookalike says that someone may have taken the file for an SBOM.
	Lookalike bool
	// Scan is set for Syft's and Trivy's own JSON.
	Scan *Scan
}

func (s *Skipped) Error() string { return s.Reason }

// File reads every document in a file. The name never decides the format: it
// only tells a broken SBOM from a file that was never meant to be one.
func File(name string, data []byte, limits Limits) ([]Found, error) {
	found, _, err := Nested(name, data, limits, 0)
	return found, err
}

// Nested is File for an entry of an archive, which has depth wrappers around it. It
// also returns how many bytes the entry's own wrappers yielded, even after an error.
func Nested(name string, data []byte, limits Limits, depth int) (found []Found, yielded int64, err error) {
	defer recovered(&err)
	f := file{name: name, limits: limits, depth: depth, budget: limits.yield(), room: draft.NewRoom(limits.Packages)}
	err = f.read(data, layer{})
	yielded = limits.yield() - f.budget
	if skipped, ok := errors.AsType[*Skipped](err); ok {
		err = f.verdict(skipped)
	}
	if err != nil {
		return nil, yielded, err
	}
	return f.found, yielded, nil
}

// recovered turns a panic into an error, as decoders that are not ours see hostile bytes.
func recovered(err *error) {
	r := recover()
	if full, ok := r.(draft.Full); ok {
		*err = tooMany(full)
	} else if r != nil {
		*err = fault.New("please report this, with the file", "internal error while reading: %v", r)
	}
}

// verdict weighs a file's name against content that is no SBOM.
func (f *file) verdict(skipped *Skipped) error {
	switch {
	case skipped == ErrArchive:
		return skipped
	case skipped.Scan != nil:
		skipped.Reason += "; " + skipped.Scan.advice(f.name, f.depth > 0)
	case namedLikeSBOM(f.name):
		return fault.New("write it as SPDX, CycloneDX or SWID, or rename it if it is no SBOM",
			"the file is named like an SBOM, but %s", skipped.Reason)
	}
	return skipped
}

const redacted = "REDACTED"

type file struct {
	name   string
	limits Limits
	// depth is how many wrappers are around the file.
	depth int
	// budget is how many more bytes the file's wrappers may yield in all.
	budget int64
	room   *draft.Room
	found  []Found
}

// layer is how the reader came to some bytes.
type layer struct {
	wrappers []string
	part     string
	problems []sbom.Problem
	// enclosed is set inside any wrapper but compression. An archive there is not opened.
	enclosed bool
	// attested holds the subjects of the innermost attestation.
	attested []sbom.Identity
}

func (l layer) within(wrapper string) layer {
	l.wrappers = append(slices.Clip(l.wrappers), wrapper)
	l.enclosed = l.enclosed || !slices.Contains(compressions, wrapper)
	return l
}

// opens reports whether head starts an archive that is to be read as a folder.
func (l layer) opens(head []byte) bool { return !l.enclosed && archiveKind(head) != "" }

func (f *file) checkDepth(l layer) error {
	if f.depth+len(l.wrappers) > f.limits.Wrappers {
		return f.limits.tooDeep()
	}
	return nil
}

func (f *file) read(data []byte, l layer) error {
	if err := f.checkDepth(l); err != nil {
		return err
	}
	if l.opens(data) {
		return ErrArchive
	}
	if method := compression(data); method != "" {
		return f.inflate(method, data, l)
	}
	if int64(len(data)) > f.limits.DocumentSize {
		return f.limits.tooLarge()
	}
	if spaces := (blanks{limit: f.limits.WhiteSpace}); int64(len(data)) > spaces.limit && spaces.count(data) != nil {
		return f.limits.tooBlank()
	}
	if skipped := otherEncoding(data); skipped != nil {
		return skipped
	}
	d := draft.New(f.room)
	if text, ok := decode(data, d.Report); ok {
		return f.text(text, data, d, l)
	}
	if swid.MayBeCoSWID(data) {
		if err := f.coswid(data, l); !errors.Is(err, swid.ErrNotCoSWID) {
			return err
		}
	}
	return f.firmware(data, l)
}

func (f *file) coswid(data []byte, l layer) error {
	d := draft.New(f.room)
	tags, signed, err := swid.CoSWID(data, f.limits.tree(), d.Report)
	if err != nil {
		return err
	}
	if signed {
		l = l.within("cose")
	}
	swid.Read(d, tags.Roots())
	d.SpecVersion = "RFC 9393"
	f.add(d, "cbor", data, l)
	return nil
}

// firmware reads the uSWID containers in a binary. Only they are published.
func (f *file) firmware(image []byte, l layer) error {
	containers, err := swid.Containers(image)
	if err != nil {
		return err
	}
	if len(containers) == 0 && archiveKind(image) != "" {
		return &Skipped{Reason: "it is an archive inside an envelope; take it out to publish what it holds"}
	} else if len(containers) == 0 {
		return &Skipped{Reason: "it is a binary file with no SBOM in it"}
	}
	for i, c := range containers {
		inner := l.within("uswid")
		if len(containers) > 1 {
			inner.part = fmt.Sprint(i + 1)
		}
		if c.Compression == "" {
			err = f.read(bytes.Clone(c.Payload), inner)
		} else {
			err = f.inflate(c.Compression, c.Payload, inner)
		}
		if skipped, ok := errors.AsType[*Skipped](err); ok {
			return fault.New(fault.HintDamaged, "byte %d: the uSWID container holds no SBOM: %s", c.Offset,
				skipped.Reason)
		} else if err != nil {
			return err
		}
	}
	return nil
}

func (f *file) add(d *draft.Draft, encoding string, data []byte, l layer) {
	for _, p := range l.problems {
		d.Report(p.Code, p.Message)
	}
	doc := d.Finish()
	if doc.VEX {
		doc.Attested = l.attested
	}
	doc.Redacted = doc.Redacted || encoding == "cbor" && bytes.Contains(data, []byte(redacted))
	doc.Size, doc.Encoding, doc.Wrappers, doc.Part = int64(len(data)), encoding, l.wrappers, l.part
	f.found = append(f.found, Found{doc, data})
}

// HeadSize is how much of a file's start is enough to judge it by.
const HeadSize = 1 << 16

// Oversized returns the verdict on a file too large to read, from its start.
func Oversized(name string, head []byte, limits Limits) error {
	text, isText := decode(head, func(string, string) {})
	named := NamesSBOM(name) || namedLikeSBOM(name) || dataName.MatchString(name)
	if named || isText && syntax(text) != "" {
		return limits.tooLarge()
	}
	return &Skipped{Reason: "it is over the size limit, and does not look like an SBOM"}
}

// Text returns bytes as UTF-8 with LF line ends, or as they are if they are binary.
func Text(data []byte) string {
	if text, ok := decode(data, func(string, string) {}); ok {
		return text
	}
	return view(data)
}
