package swid

import (
	"encoding/hex"
	"errors"
	"fmt"
	"io"
	"slices"
	"strings"
	"time"

	"github.com/fxamacker/cbor/v2"
	"github.com/google/uuid"

	"sbomsite/site/internal/fault"
	"sbomsite/site/internal/read/tree"
)

// CBOR tags that may stand around a coSWID map.
const (
	tagCoSWID    = 1398229316
	tagCOSESign  = 98
	tagCOSESign1 = 18
)

// The integer keys and values of RFC 9393, under the names that SWID XML uses.
var (
	keys = map[int64]string{
		0: "tagId", 1: "name", 2: "Entity", 3: "Evidence", 4: "Link", 5: "Meta", 6: "Payload", 7: "hash", 13: "version",
		16: "Directory", 17: "File", 24: "name", 31: "name", 32: "regid", 33: "role", 35: "date", 38: "href", 40: "rel",
		45: "colloquialVersion", 46: "description", 47: "edition", 50: "generator", 51: "persistentId",
		52: "product", 53: "productFamily", 54: "revision", 55: "summary",
	}
	words = map[string]map[int64]string{
		"role": {1: "tagCreator", 2: "softwareCreator", 3: "aggregator", 4: "distributor", 5: "licensor",
			6: "maintainer"},
		// uSWID adds the two negative values.
		"rel": {-2: "license", -1: "compiler", 1: "ancestor", 2: "component", 3: "feature", 4: "installationmedia",
			5: "packageinstaller", 6: "parent", 7: "patches", 8: "requires", 9: "see-also", 10: "supersedes",
			11: "supplemental"},
		"hash": {1: "sha256", 7: "sha384", 8: "sha512", 10: "sha3-256", 11: "sha3-384", 12: "sha3-512"},
	}
)

// MayBeCoSWID is a quick test of the first byte: a map, or a tag around one.
func MayBeCoSWID(data []byte) bool {
	return len(data) > 0 &&
		(data[0]>>5 == 5 || data[0] == 0xda || data[0] == 0xd2 || data[0] == 0xd8 || data[0] == 0xd9)
}

// ErrNotCoSWID is returned for CBOR, or other bytes, that do not start with a tag.
var ErrNotCoSWID = errors.New("the file does not start with a coSWID tag")

// CoSWID rewrites a sequence of CBOR tags into the shape of SWID XML. It also
// says whether any was in a signed envelope.
func CoSWID(data []byte, limits tree.Limits, report tree.Reporter) (t *tree.Tree, signed bool, err error) {
	mode, err := cbor.DecOptions{
		MaxNestedLevels:  min(max(limits.Depth, 4), 65535),
		IntDec:           cbor.IntDecConvertSignedOrBigInt,
		UTF8:             cbor.UTF8DecodeInvalid,
		MaxArrayElements: 1 << 22,
	}.DecMode()
	if err != nil {
		return nil, false, err
	}
	var b tree.Builder
	for rest, count := data, 0; !padding(rest) || count == 0; count++ {
		var item any
		offset := len(data) - len(rest)
		rest, err = mode.UnmarshalFirst(rest, &item)
		tag, wasSigned := unwrap(mode, item)
		switch {
		case count == 0 && tag == nil && !strings.HasPrefix(string(data[:min(len(data), 5)]), "\xdaSWID"):
			return nil, false, ErrNotCoSWID
		case errors.Is(err, io.ErrUnexpectedEOF):
			return nil, false, fault.New(fault.HintCutOff, "byte %d: the file ends inside a coSWID tag", offset)
		case tag == nil:
			return nil, false, fault.New(fault.HintDamaged, "byte %d: what follows is not a coSWID tag", offset)
		}
		signed = signed || wasSigned
		write(&b, "SoftwareIdentity", tag)
	}
	return b.Tree(report), signed, nil
}

// padding reports whether only the filler of a flash image, or a line end, is left.
func padding(rest []byte) bool {
	return !slices.ContainsFunc(rest, func(c byte) bool { return c != 0 && c != 0xff && c != '\n' })
}

// unwrap returns the map of a coSWID tag, or nil if item is none.
func unwrap(mode cbor.DecMode, item any) (tag map[any]any, signed bool) {
	for range 4 {
		wrapper, ok := item.(cbor.Tag)
		if !ok {
			break
		}
		item = wrapper.Content
		if parts, ok := item.([]any); ok && len(parts) == 4 &&
			(wrapper.Number == tagCOSESign1 || wrapper.Number == tagCOSESign) {
			payload, _ := parts[2].([]byte)
			item, signed = nil, true
			if mode.Unmarshal(payload, &item) != nil {
				return nil, false
			}
		} else if wrapper.Number != tagCoSWID {
			return nil, false
		}
	}
	tag, _ = item.(map[any]any)
	if _, named := tag[int64(1)].(string); tag[int64(0)] == nil || !named && tag[int64(2)] == nil {
		return nil, false
	}
	return tag, signed
}

func write(b *tree.Builder, name string, value any) {
	list, isList := value.([]any)
	switch fields, isMap := value.(map[any]any); {
	case isMap:
		b.Open(name)
		for key := range int64(56) {
			if field, ok := fields[key]; ok && keys[key] != "" {
				write(b, keys[key], field)
			}
		}
		b.Close()
	case isList && name == "role":
		roles := make([]string, len(list))
		for i, role := range list {
			roles[i] = scalar(name, role)
		}
		b.Text(name, strings.Join(roles, " "))
	case isList && name == "hash" && len(list) == 2 && !isSlice(list[0]):
		b.Text("algorithm", scalar(name, list[0]))
		b.Text(name, scalar(name, list[1]))
	case isList:
		for _, entry := range list {
			write(b, name, entry)
		}
	default:
		b.Text(name, scalar(name, value))
	}
}

func isSlice(v any) bool { _, ok := v.([]any); return ok }

func scalar(name string, value any) string {
	switch v := value.(type) {
	case string:
		return strings.ToValidUTF8(v, "?")
	case []byte:
		if guid, err := uuid.FromBytes(v); err == nil && name == "tagId" {
			return guid.String()
		} else if err == nil && name == "href" {
			return "swid:" + guid.String()
		}
		return hex.EncodeToString(v)
	case int64:
		if name == "date" {
			return scalar(name, time.Unix(v, 0))
		} else if word, ok := words[name][v]; ok {
			return word
		}
	case float64:
		if name == "date" {
			return scalar(name, int64(v))
		}
	case time.Time:
		return v.UTC().Format(time.RFC3339)
	case cbor.Tag:
		return scalar(name, v.Content)
	case nil:
		return ""
	}
	return fmt.Sprint(value)
}
