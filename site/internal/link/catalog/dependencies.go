package catalog

import "iter"

// DependsOn yields the packages that a node's own document says that it depends on.
func (c *Catalog) DependsOn(n Node) iter.Seq[*Facts] {
	return func(yield func(*Facts) bool) {
		d := c.DocumentOf(n)
		if d == nil {
			return
		}
		for _, e := range d.out(int32(n - d.base)) {
			if e.class != depends {
				continue
			}
			to := d.Node(e.to)
			// A stand-in is the element of another document that it leads to.
			if hops := c.hops(to); c.Facts(to) == nil && len(hops) > 0 {
				to = hops[0].to
			}
			if f := c.Facts(to); f != nil && !yield(f) {
				return
			}
		}
	}
}
