// Package catalogtest links documents that a test gives as text.
package catalogtest

import (
	"crypto/sha256"
	"fmt"
	"testing"

	"sbomsite/internal/tooling/testkit"
	"sbomsite/site/internal/link/catalog"
	"sbomsite/site/internal/link/naming"
	"sbomsite/site/internal/model/sbom"
	"sbomsite/site/internal/read"
)

// ID returns the id of a document.
func ID(text string) string { return fmt.Sprintf("%x", sha256.Sum256([]byte(text))) }

// New reads and links documents. The source file of each is its index.
func New(t testing.TB, texts ...string) *catalog.Catalog {
	t.Helper()
	var documents []*sbom.Input
	for i, text := range texts {
		found, err := read.File(fmt.Sprint(i), []byte(text), read.DefaultLimits)
		testkit.Must(t, err)
		for _, f := range found {
			f.ID = ID(string(f.Bytes))
			documents = append(documents, &sbom.Input{
				Document: f.Document,
				Subjects: f.Attested,
				Sources:  []string{fmt.Sprint(i)},
			})
		}
	}
	return catalog.New(documents, naming.Options{})
}

// Document returns the document that was given at an index.
func Document(c *catalog.Catalog, index int) *catalog.Document {
	for _, d := range c.Documents {
		if d.Sources[0] == fmt.Sprint(index) {
			return d
		}
	}
	return nil
}
