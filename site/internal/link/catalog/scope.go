package catalog

// Scope is how a release holds a package. A lower scope is a stronger one.
type Scope uint8

// The scopes.
const (
	Shipped Scope = iota
	External
	Upstream
	Build
	// Scopes is how many there are.
	Scopes
)

func (s Scope) String() string { return [Scopes]string{"shipped", "external", "upstream", "build"}[s] }

// state is a scope, with what the path so far allows next.
type state uint8

const (
	shipped state = iota
	// inArchive is upstream, but what it includes is shipped.
	inArchive
	outside
	upstream
	building
	// buildOrigin is building after a heritage edge, so nothing is generated.
	buildOrigin
	// The bare states are for another document's mention of an artifact: its
	// heritage and links count, but not what that document says it holds.
	bareUpstream
	bareBuild
	nowhere
)

// states is a set of states.
type states uint8

// moves says where an edge of each class leads from each state.
var moves = [nowhere][needs + 1]state{
	//             includes, depends, generates, heritage, archive, build, needs
	shipped:      {shipped, shipped, shipped, upstream, inArchive, building, outside},
	inArchive:    {shipped, shipped, nowhere, upstream, upstream, buildOrigin, outside},
	outside:      {outside, outside, nowhere, outside, outside, building, outside},
	upstream:     {upstream, upstream, nowhere, upstream, upstream, buildOrigin, upstream},
	building:     {building, building, building, buildOrigin, buildOrigin, building, building},
	buildOrigin:  {buildOrigin, buildOrigin, nowhere, buildOrigin, buildOrigin, buildOrigin, buildOrigin},
	bareUpstream: {nowhere, nowhere, nowhere, bareUpstream, bareUpstream, nowhere, nowhere},
	bareBuild:    {nowhere, nowhere, nowhere, bareBuild, bareBuild, nowhere, nowhere},
}

// covers holds, for each state, the states in which a visit has done all that
// one in this state would do.
var covers = [nowhere]states{
	shipped:      1 << shipped,
	inArchive:    1<<shipped | 1<<inArchive,
	outside:      1<<shipped | 1<<outside,
	upstream:     1<<shipped | 1<<inArchive | 1<<upstream,
	building:     1<<shipped | 1<<building,
	buildOrigin:  1<<shipped | 1<<inArchive | 1<<upstream | 1<<building | 1<<buildOrigin,
	bareUpstream: 1 << bareUpstream,
	bareBuild:    1<<bareUpstream | 1<<bareBuild,
}

func (s state) scope() Scope {
	return [...]Scope{Shipped, Upstream, External, Upstream, Build, Build, Upstream, Build}[s]
}
