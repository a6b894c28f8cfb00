package draft

// Room is how much the drafts of one file may hold together.
type Room struct{ limit, packages, elements int }

// NewRoom returns room for some packages, and as many again of files and vulnerabilities.
func NewRoom(packages int) *Room { return &Room{limit: packages} }

// Full is what a draft panics with when there is no room left. That ends a reader at
// once, wherever it is.
type Full struct {
	Limit int
	What  string
}

// documentCost is about how many elements an empty draft takes the memory of.
const documentCost = 20

func (r *Room) take(packages, others int) {
	r.packages += packages
	r.elements += packages + others
	if r.packages > r.limit {
		panic(Full{r.limit, "packages"})
	} else if limit := 2*r.limit + 10*documentCost; r.elements > limit {
		panic(Full{2 * r.limit, "packages, files and statements"})
	}
}
