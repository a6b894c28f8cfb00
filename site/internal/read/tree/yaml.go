package tree

import (
	"errors"
	"io"
	"regexp"
	"strconv"
	"strings"

	"go.yaml.in/yaml/v3"

	"sbomsite/site/internal/fault"
)

// YAML parses a YAML stream. Scalars keep their spelling, so that version 1.10
// does not turn into 1.1.
func YAML(src string, limits Limits, report Reporter) (*Tree, error) {
	c := yamlCopier{limits: limits}
	decoder := yaml.NewDecoder(strings.NewReader(src))
	for {
		var document yaml.Node
		if err := decoder.Decode(&document); errors.Is(err, io.EOF) {
			t := c.Tree(report)
			t.markup = false
			return t, nil
		} else if err != nil {
			return nil, yamlFault(src, err)
		}
		for _, root := range document.Content {
			if err := c.copy("", root, 0, false); err != nil {
				return nil, err
			}
		}
	}
}

type yamlCopier struct {
	Builder
	limits Limits
	// expanded counts the values that aliases added; 64 bytes of text are one.
	expanded int
}

func (c *yamlCopier) check(n *yaml.Node, depth int, aliased bool) error {
	if aliased {
		c.expanded += 1 + len(n.Value)/64
	}
	var err *fault.Error
	switch {
	case depth >= c.limits.Depth:
		err = tooDeep(c.limits)
	case len(c.nodes) >= c.limits.Values:
		err = tooMany(c.limits)
	case c.expanded > c.limits.Aliases:
		err = fault.New("if the file is genuine, raise limits.yaml_aliases in the config",
			"YAML aliases expand to more than %d values", c.limits.Aliases)
	default:
		return nil
	}
	err.Line, err.Column = n.Line, n.Column
	return err
}

func (c *yamlCopier) copy(key string, n *yaml.Node, depth int, aliased bool) error {
	if err := c.check(n, depth, aliased); err != nil {
		return err
	}
	switch {
	case n.Kind == yaml.AliasNode:
		return c.copy(key, n.Alias, depth+1, true)
	case n.Kind == yaml.ScalarNode && n.Tag == "!!null":
		c.add(key, null, "")
	case n.Kind == yaml.ScalarNode:
		c.Text(key, n.Value)
		if n.Style == 0 {
			c.nodes[len(c.nodes)-1].flags = plain
		}
	case n.Kind == yaml.SequenceNode:
		c.start(key, array)
		defer c.Close()
		for _, entry := range n.Content {
			if err := c.copy("", entry, depth+1, aliased); err != nil {
				return err
			}
		}
	default:
		c.Open(key)
		defer c.Close()
		return c.members(n, map[string]bool{}, depth, aliased)
	}
	return nil
}

// members copies a mapping's own keys, then those that "<<" merges into it.
func (c *yamlCopier) members(n *yaml.Node, have map[string]bool, depth int, aliased bool) error {
	var merged []*yaml.Node
	for i := 0; i+1 < len(n.Content); i += 2 {
		key, value := n.Content[i], n.Content[i+1]
		switch {
		case key.Tag == "!!merge" && value.Kind == yaml.SequenceNode:
			merged = append(merged, value.Content...)
		case key.Tag == "!!merge":
			merged = append(merged, value)
		case !have[key.Value]:
			have[key.Value] = true
			if err := c.copy(key.Value, value, depth+1, aliased); err != nil {
				return err
			}
		}
	}
	for _, other := range merged {
		if other.Kind == yaml.AliasNode {
			other = other.Alias
		}
		c.expanded += len(other.Content)
		if err := c.check(other, depth+1, true); err != nil {
			return err
		}
		if err := c.members(other, have, depth+1, true); err != nil {
			return err
		}
	}
	return nil
}

var yamlPlace = regexp.MustCompile(`^yaml: (?:line (\d+): )?`)

func yamlFault(src string, err error) error {
	cause := yamlPlace.ReplaceAllString(err.Error(), "")
	if strings.Contains(cause, "end of stream") {
		return fault.New(fault.HintCutOff, "the file ends inside a value").At(src, len(src))
	}
	f := fault.New(fault.HintDamaged, "the YAML is not well formed: %s", cause)
	if m := yamlPlace.FindStringSubmatch(err.Error()); m != nil {
		f.Line, _ = strconv.Atoi(m[1])
	}
	return f
}
