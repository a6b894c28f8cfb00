package spdx2

import (
	"encoding/json"
	"maps"
	"slices"
	"testing"

	"sbomsite/internal/tooling/testkit"
)

func TestEveryTypeOfTheSchemaIsMapped(t *testing.T) {
	var schema struct {
		Properties struct {
			Relationships struct {
				Items struct {
					Properties struct{ RelationshipType struct{ Enum []string } }
				}
			}
		}
	}
	testkit.Must(t, json.Unmarshal([]byte(testkit.Read(t, testkit.Shared(t, "specs/spdx-2.3-schema.json"))), &schema))
	want := slices.Sorted(slices.Values(schema.Properties.Relationships.Items.Properties.RelationshipType.Enum))
	if got := slices.Sorted(maps.Keys(meanings)); len(want) != 45 || !slices.Equal(got, want) {
		t.Errorf("got  %v\nwant %v", got, want)
	}
}
