package api

import (
	"bytes"
	"encoding/json"
	"reflect"

	fastjson "github.com/goccy/go-json"
	"github.com/google/jsonschema-go/jsonschema"
)

// Append appends a value as one line of JSON.
func Append(out []byte, value any) ([]byte, error) {
	buffer := bytes.NewBuffer(out)
	err := fastjson.NewEncoder(buffer).Encode(value)
	return buffer.Bytes(), err
}

// Schema returns the JSON Schema of every file. It is made from the types, so it
// cannot fall behind them.
func Schema() ([]byte, error) {
	root := &jsonschema.Schema{
		Schema:      "https://json-schema.org/draft/2020-12/schema",
		Title:       "sbomsite API, version 1",
		Description: "Each file under api/v1/ matches one of the definitions. Later versions may add fields.",
		Defs:        map[string]*jsonschema.Schema{},
	}
	for _, file := range []any{
		DocumentList{}, Document{}, Package{}, ProductList{}, Release{}, Changes{}, VulnerabilityList{},
		Vulnerability{}, Lookup{}, NameList{}, Comparable{},
	} {
		t := reflect.TypeOf(file)
		schema, err := jsonschema.ForType(t, nil)
		if err != nil {
			return nil, err
		}
		allowAdditions(schema)
		root.Defs[t.Name()], root.AnyOf = schema, append(root.AnyOf, &jsonschema.Schema{Ref: "#/$defs/" + t.Name()})
	}
	return json.MarshalIndent(root, "", " ")
}

func allowAdditions(s *jsonschema.Schema) {
	if s == nil {
		return
	}
	if len(s.Properties) > 0 {
		s.AdditionalProperties = nil
	}
	allowAdditions(s.Items)
	allowAdditions(s.AdditionalProperties)
	for _, property := range s.Properties {
		allowAdditions(property)
	}
}
