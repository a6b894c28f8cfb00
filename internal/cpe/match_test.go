package cpe_test

import (
	"testing"

	"sbomsite/internal/cpe"
	"sbomsite/internal/tooling/testkit"
)

func TestCompare(t *testing.T) {
	for _, c := range []struct {
		source, target string
		want           cpe.Relation
	}{
		{"cpe:/a:acme:app", "cpe:2.3:a:acme:app:1.0:*:*:*:*:*:*:*", cpe.Includes},
		{"cpe:/a:ACME:app:1.0", "cpe:/a:acme:App:1.0", cpe.Includes},
		{"cpe:/a:acme:app:1.0", "cpe:/a:acme:app", cpe.Overlaps},
		{"cpe:/a:acme:app:1.0", "cpe:/a:acme:app:1.0.1", cpe.Disjoint},
		{"cpe:/o:acme:app:1.0", "cpe:/a:acme:app:1.0", cpe.Disjoint},
		{"cpe:2.3:a:acme:app:1.*:*:*:*:*:*:*:*", "cpe:/a:acme:app:1.4", cpe.Includes},
		{"cpe:2.3:a:acme:app:1.*:*:*:*:*:*:*:*", "cpe:/a:acme:app:10.4", cpe.Disjoint},
		{"cpe:2.3:a:acme:app:1.?:*:*:*:*:*:*:*", "cpe:/a:acme:app:1.40", cpe.Disjoint},
		{"cpe:/a:acme:app:1.4", "cpe:2.3:a:acme:app:1.*:*:*:*:*:*:*:*", cpe.Overlaps},
		{"cpe:2.3:a:acme:app:1:-:*:*:*:*:*:*", "cpe:/a:acme:app:1:sp1", cpe.Disjoint},
		{`cpe:2.3:a:acme:c\+\+:1:*:*:*:*:*:*:*`, "cpe:/a:acme:c%2b%2b:1", cpe.Includes},
	} {
		testkit.Equal(t, c.source+" of "+c.target, cpe.Parse(c.source).Compare(cpe.Parse(c.target)), c.want)
	}
}
