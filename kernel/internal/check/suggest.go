package check

import (
	"cmp"
	"fmt"
	"go/ast"
	"go/types"
	"maps"
	"slices"
	"strings"
	"unicode/utf8"

	"github.com/agnivade/levenshtein"

	"github.com/phylonb/phylonb/internal/lazy"
	"github.com/phylonb/phylonb/kernel/internal/catalog"
	"github.com/phylonb/phylonb/kernel/internal/syntax"
	"github.com/phylonb/phylonb/kernel/internal/typekey"
)

var assignsToNothing = lazy.Regexp(`^[\pL\pN_]+\s*(=[^=]|<-)`)

// undefinedName gives a hint for an identifier that means nothing. It suggests
// another only if that could stand in its place.
func (c *checking) undefinedName(at site) string {
	name := syntax.Plain(at.id.Name)
	if hint := c.brokenHint(name, false); hint != "" {
		return hint
	}
	assigns := assignsToNothing().FindString(c.cell.Text[c.cell.Offset(at.id.Pos()):])
	if hint := c.failedHint(name); hint != "" && !strings.HasSuffix(assigns, "<-") {
		return hint
	}
	if assigns != "" {
		return fmt.Sprintf("a new variable is declared with :=, as in %s := ...", name)
	}
	own := c.ownNames(at)
	differsInCase := func(other string) bool { return other != name && strings.EqualFold(other, name) }
	if i := slices.IndexFunc(own, differsInCase); i >= 0 {
		return didYouMean(own[i])
	}
	if hint := foreignHint(at); hint != "" {
		return hint
	}
	if qualified := inCommonPackage(name, at, "phylo", "plots", "math", "fmt"); qualified != "" {
		return didYouMean(qualified)
	}
	if model := modelNamed(name); model != "" && !at.isCalled() {
		return didYouMean(model)
	}
	if _, isPackage := catalog.Preloaded(name); isPackage {
		return fmt.Sprintf("%s is a package; ?%[1]s explains it", name)
	}
	return didYouMean(closest(name, slices.Concat(own, outerNames(name, at))))
}

// undefinedMember gives a hint for the y of x.y.
func (c *checking) undefinedMember(at site, selector *ast.SelectorExpr) string {
	name := selector.Sel.Name
	if hint := c.brokenHint(name, true); hint != "" {
		return hint
	}
	var members []string
	for _, member := range Members(c.info.Info, selector.X) {
		members = append(members, member.Name())
	}
	if i := slices.IndexFunc(members, func(other string) bool { return strings.EqualFold(other, name) }); i >= 0 {
		return didYouMean(closest(name, members[i:i+1]))
	}
	id, _ := selector.X.(*ast.Ident)
	if pkg, ok := c.info.Uses[id].(*types.PkgName); ok && catalog.IsProject(pkg.Imported().Path()) {
		if model := modelNamed(name); model != "" {
			return didYouMean(model)
		}
		qualified := inCommonPackage(name, at, "phylo", "plots", "display")
		if pkg.Imported().Path() == catalog.PlotsPath && isOptionOf(catalog.PhyloPath, name) {
			qualified = "plots.Using(" + qualified + "(...))"
		}
		if qualified != "" {
			return didYouMean(qualified)
		}
		return cmp.Or(didYouMean(closest(name, members)), insteadOfR(strings.ToLower(name)))
	}
	return didYouMean(closest(name, members))
}

func didYouMean(name string) string {
	if name == "" {
		return ""
	}
	return "did you mean " + name + "?"
}

// ownNames returns the user's names that are in scope at a site and could stand there.
func (c *checking) ownNames(at site) []string {
	var names []string
	for _, obj := range c.info.Defs {
		if obj == nil || obj.Parent() == nil || !at.admits(obj) {
			continue
		}
		if typekey.IsGlobal(obj) || obj.Parent().Contains(at.id.Pos()) && obj.Pos() < at.id.Pos() {
			names = append(names, syntax.Plain(obj.Name()))
		}
	}
	slices.Sort(names)
	for _, name := range slices.Sorted(maps.Keys(c.names)) {
		if obj := c.Lookup(name); obj != nil && at.admits(obj) && !catalog.Deprecated(obj) {
			names = append(names, name)
		}
	}
	return names
}

// outerNames returns the built-ins and packages that could stand at a site. A short
// name is near too many of them by chance, unless it has the same letters.
func outerNames(name string, at site) []string {
	var names []string
	if selector, ok := at.parent().(*ast.SelectorExpr); ok {
		for _, candidate := range catalog.PreloadedNames() {
			if closest(name, []string{candidate}) != "" && exported(candidate, selector.Sel.Name) != nil {
				names = append(names, candidate)
			}
		}
		return names
	}
	for _, candidate := range types.Universe.Names() {
		if at.admits(types.Universe.Lookup(candidate)) && (len(name) > 4 || letters(name) == letters(candidate)) {
			names = append(names, candidate)
		}
	}
	return names
}

func letters(name string) string {
	return string(slices.Sorted(slices.Values([]rune(strings.ToLower(name)))))
}

// exported returns what a preloaded package offers under name, in any case, or nil.
func exported(packageName, name string) types.Object {
	path, _ := catalog.Preloaded(packageName)
	pkg, err := catalog.Import(path)
	if err != nil {
		return nil
	}
	for _, candidate := range pkg.Scope().Names() {
		obj := pkg.Scope().Lookup(candidate)
		if obj.Exported() && strings.EqualFold(candidate, name) && !catalog.Deprecated(obj) {
			return obj
		}
	}
	return nil
}

// inCommonPackage returns "math.Sqrt" for sqrt. A name in small letters that is
// not called is more likely a variable of the user's, such as tree, than a function.
func inCommonPackage(name string, at site, packageNames ...string) string {
	for _, packageName := range packageNames {
		obj := exported(packageName, name)
		if obj == nil || !at.admits(obj) {
			continue
		}
		_, isFunction := obj.(*types.Func)
		_, isType := obj.(*types.TypeName)
		if len(name) > 1 && (obj.Name() == name || !isType && isFunction == at.isCalled()) {
			return packageName + "." + obj.Name()
		}
	}
	return ""
}

// closest returns the candidate that name is most likely a slip for, or "".
// Case apart, it allows one slip of the fingers from three letters and two from seven.
func closest(name string, candidates []string) string {
	best, least := "", 1
	switch length := utf8.RuneCountInString(name); {
	case length >= 7:
		least = 3
	case length >= 3:
		least = 2
	}
	for _, candidate := range candidates {
		d := levenshtein.ComputeDistance(strings.ToLower(name), strings.ToLower(candidate))
		if d == 2 && letters(name) == letters(candidate) {
			d = 1 // two letters have changed places
		}
		if d < least && candidate != name {
			best, least = candidate, d
		}
	}
	return best
}

func (c *checking) brokenHint(name string, isMethod bool) string {
	var candidates []*declaration
	if b := c.names[name]; b != nil && b.decl != nil && !isMethod {
		candidates = append(candidates, b.decl)
	}
	for _, receiver := range slices.Sorted(maps.Keys(c.methods)) {
		if d := c.methods[receiver][name]; d != nil && isMethod {
			candidates = append(candidates, d)
		}
	}
	for _, d := range candidates {
		problem := d.broken
		if now, dropped := c.dropped[d]; dropped {
			problem = &now
		}
		if problem != nil {
			place, _ := c.Files.Locate(problem.Pos)
			return fmt.Sprintf("%s no longer compiles (%s, line %d: %s)",
				d.title(), place.Name, place.Line, problem.Message)
		}
	}
	return ""
}
