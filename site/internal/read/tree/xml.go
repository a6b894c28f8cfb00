package tree

import (
	"bytes"
	"encoding/xml"
	"errors"
	"io"
	"slices"
	"strings"

	"sbomsite/site/internal/fault"
	"sbomsite/site/internal/model/sbom"
)

// NamespaceKey holds the XML namespace of the root element.
const NamespaceKey = "#namespace"

const activeMessage = "the XML holds a style sheet, XHTML or SVG, which a browser would run; it is published as " +
	"plain text"

var activeNamespaces = []string{
	"http://www.w3.org/1999/xhtml", "http://www.w3.org/2000/svg", "http://www.w3.org/1998/Math/MathML",
}

// XML parses UTF-8 XML. Elements and attributes both become members under their
// local names. A document that declares entities is refused.
func XML(src string, limits Limits, report Reporter) (*Tree, error) {
	decoder := xml.NewDecoder(strings.NewReader(src))
	// The text has been decoded already, whatever its declaration says.
	decoder.CharsetReader = func(_ string, r io.Reader) (io.Reader, error) { return r, nil }
	var (
		b     Builder
		chars []byte
	)
	for {
		offset := int(decoder.InputOffset())
		token, err := decoder.Token()
		if errors.Is(err, io.EOF) && len(b.nodes) > 0 {
			return b.Tree(report), nil
		} else if err != nil {
			return nil, xmlFault(err).At(src, int(decoder.InputOffset()))
		}
		switch token := token.(type) {
		case xml.Directive:
			if bytes.Contains(token, []byte("<!ENTITY")) {
				return nil, fault.New(
					"export it without a DOCTYPE, or expand the entities with xmllint --noent --dropdtd",
					"the document declares XML entities, which are never expanded").At(src, offset)
			}
		case xml.ProcInst:
			if token.Target == "xml-stylesheet" {
				report(sbom.ActiveContent, activeMessage)
			}
		case xml.StartElement:
			if slices.Contains(activeNamespaces, token.Name.Space) {
				report(sbom.ActiveContent, activeMessage)
			}
			if len(b.open) >= limits.Depth {
				return nil, tooDeep(limits).At(src, offset)
			} else if len(b.nodes) >= limits.Values {
				return nil, tooMany(limits).At(src, offset)
			}
			b.element(token)
			chars = chars[:0]
		case xml.CharData:
			chars = append(chars, token...)
		case xml.EndElement:
			b.endElement(string(bytes.TrimSpace(chars)))
			chars = chars[:0]
		}
	}
}

func (b *Builder) element(start xml.StartElement) {
	b.Open(start.Name.Local)
	if len(b.open) == 1 {
		b.Text(NamespaceKey, start.Name.Space)
	}
	for _, attr := range start.Attr {
		if attr.Name.Space != "xmlns" && attr.Name.Local != "xmlns" {
			b.Text(attr.Name.Local, attr.Value)
		}
	}
}

// endElement closes an element. One with nothing but text becomes a string.
func (b *Builder) endElement(chars string) {
	at := b.open[len(b.open)-1]
	if n := &b.nodes[at]; at == len(b.nodes)-1 {
		b.src.WriteString(chars)
		n.kind, n.end = text, uint32(b.src.Len())
	} else if chars != "" {
		b.Text(textKey, chars)
	}
	b.Close()
}

func xmlFault(err error) *fault.Error {
	cause := err.Error()
	if syntax, ok := errors.AsType[*xml.SyntaxError](err); ok {
		cause = syntax.Msg
	}
	if strings.Contains(cause, "EOF") {
		return fault.New(fault.HintCutOff, "the file ends before the document does")
	}
	return fault.New(fault.HintDamaged, "the XML is not well formed: %s", cause)
}
