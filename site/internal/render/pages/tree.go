package pages

import (
	"slices"

	"sbomsite/site/internal/link/catalog"
	"sbomsite/site/internal/lists"
	"sbomsite/site/internal/render/input"
	"sbomsite/site/internal/render/markup"
)

// Branch is a package in the dependency tree, with what it brings along. The root has no name.
type Branch struct {
	Name, Version markup.Text
	URL           string
	// Scope is empty for what is shipped.
	Scope    string
	Children []Branch
	// Below counts all that it brings along, and Left what of that is not shown.
	Below, Left int
}

// A tree shows this many packages. A component's page repeats a part of its product's, and gets fewer.
const maxBranches, maxComponentBranches = 300, 40

// plant gives each component one place in a tree, and returns its root. That place is below the
// nearest package that is stated to hold it or to depend on it. Many tools say that the release
// contains everything, which then only counts for what nothing depends on.
func (r *Renderer) plant(release *input.Release, components []*component) *component {
	byVersion := make(map[*catalog.Version]*component, len(components))
	for _, c := range components {
		byVersion[c.Version] = c
	}
	leadsTo, wanted := map[*component][]*component{}, map[*component]bool{}
	join := func(from, to *component) {
		if from != nil && to != nil && from != to {
			leadsTo[from], wanted[to] = append(leadsTo[from], to), true
		}
	}
	for _, c := range components {
		if parent := c.Parent(); parent != nil {
			join(byVersion[parent.Main().Version], c)
		}
		for entry := range release.Contents.Entries(c.Item) {
			for f := range r.DependsOn(entry) {
				// What a build tool depends on does not ship because of that tool.
				if to := byVersion[f.Main().Version]; to != nil && to.Scope() >= c.Scope() {
					join(c, to)
				}
			}
		}
	}
	root := &component{}
	root.adopt(slices.DeleteFunc(slices.Clone(components), func(c *component) bool { return wanted[c] && !c.direct }),
		leadsTo)
	// What is left is in a cycle.
	for _, c := range components {
		if !c.placed {
			root.adopt([]*component{c}, leadsTo)
		}
	}
	return root
}

// adopt places some components below c, and all that they lead to breadth first.
func (c *component) adopt(first []*component, leadsTo map[*component][]*component) {
	for _, child := range first {
		child.placed = true
	}
	order := slices.Clone(first)
	for i := 0; i < len(order); i++ {
		for _, child := range leadsTo[order[i]] {
			if !child.placed {
				child.placed = true
				order[i].children, order = append(order[i].children, child), append(order, child)
			}
		}
	}
	for _, below := range slices.Backward(order) {
		below.count(below.children)
	}
	c.children = append(c.children, first...)
	c.count(first)
}

func (c *component) count(children []*component) {
	for _, child := range children {
		c.below += child.size()
	}
}

// size counts what is shipped of a component and all below it.
func (c *component) size() int { return c.below + lists.Rank(c.Scope() == catalog.Shipped) }

// heaviest returns the children that lead to anything shipped, those that bring most along first.
func (c *component) heaviest() []*component {
	children := slices.DeleteFunc(slices.Clone(c.children), func(child *component) bool { return child.size() == 0 })
	slices.SortStableFunc(children, func(a, b *component) int { return b.below - a.below })
	return children
}

// tree returns the section with a release's tree.
func (p *page) tree(release *input.Release, root *component) Section {
	budget := maxBranches
	if !release.Listed {
		budget = maxComponentBranches
	}
	if !slices.ContainsFunc(root.children, func(c *component) bool { return c.below > 0 }) {
		return p.section("tree", "tree", 0, partial{})
	}
	branch := Branch{Below: root.below}
	p.grow(&branch, root, budget)
	return p.section("tree", "tree", root.below, p.partial("tree", branch)).uncounted()
}

// grow gives a branch up to budget packages in all. If not all fit, half go to its own children,
// and the rest to theirs by their sizes. It returns how many it has used.
func (p *page) grow(branch *Branch, c *component, budget int) (used int) {
	children := c.heaviest()
	shown := min(len(children), budget)
	if c.below > budget && c.below > len(children) {
		shown = min(shown, (budget+1)/2)
	}
	used, branch.Left = shown, c.below
	remaining := 0
	for _, child := range children[:shown] {
		remaining += child.below
	}
	for _, child := range children[:shown] {
		v := child.Version
		next := Branch{Name: markup.Show(v.Package.Name), URL: p.head.Root + p.URLs.Version(v), Below: child.below}
		next.Version = markup.Show(short(v.Label))
		if digest := digestOf(v); digest != "" {
			next.Version += markup.Show(" " + join(child.Arch, digest))
		}
		if child.Scope() != catalog.Shipped {
			next.Scope = p.word(child.Scope().String())
		}
		if child.below > 0 {
			share := budget - used
			if c.below > budget {
				share = share * child.below / remaining
			}
			used += p.grow(&next, child, share)
			remaining -= child.below
		}
		branch.Children, branch.Left = append(branch.Children, next), branch.Left-child.size()
	}
	return used
}

// makeUp returns a chart of the components that bring most of a release along. It has no bars if
// fewer than two bring anything.
func (p *page) makeUp(root *component) Chart {
	parts := slices.DeleteFunc(root.heaviest(), func(c *component) bool { return c.below == 0 })
	chart := Chart{theme: p.theme}
	if len(parts) < 2 {
		return chart
	}
	const maxParts = 10
	for _, c := range parts[:min(len(parts), maxParts)] {
		link := p.link(p.URLs.Version(c.Version), markup.Clip(c.Version.Package.Name, 60))
		chart.Shares = append(chart.Shares, Share{link, c.size(), barOf(c.size(), parts[0].size())})
	}
	chart.More = len(parts) - len(chart.Shares)
	return chart
}
