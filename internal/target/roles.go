package target

import (
	"sync"

	"slicer/internal/formula"
)

// role is what a model says of a name apart from one declaration. The higher it is, the less the name needs that declaration.
type role int

const (
	noRole       role = iota
	hasStatement      // it is on the left of a ~
	isDefined         // by a param, let or derive
)

// roles reads the model only when first asked, since few declarations need it. It skips faulty lines, which are reported in their turn.
func (text statements) roles(names *scope) func(name string) role {
	all := sync.OnceValue(func() map[string]role {
		roles := map[string]role{}
		for _, src := range text.tildes {
			if o, ok, _ := formula.ReadStatement(src); ok {
				roles[o.Subject] = hasStatement
			}
		}
		for _, s := range text.params {
			if d, err := parseDeclaration(s, names, func(string) role { return noRole }); err == nil {
				roles[d.name] = isDefined
			}
		}
		for _, spans := range [...][]span{text.lets, text.derives} {
			for _, s := range spans {
				if a, err := parseDefinition(s, ""); err == nil {
					roles[a.name] = isDefined
				}
			}
		}
		return roles
	})
	return func(name string) role { return all()[name] }
}

// declaredSide picks, of two new names in a comparison, the one that needs the declaration more.
// Of two that have statements, that is the left.
func declaredSide(sides []span, roleOf func(name string) role) (int, error) {
	first, _ := parseReference(sides[0])
	second, _ := parseReference(sides[1])
	switch left, right := roleOf(first.name), roleOf(second.name); {
	case left > right:
		return 1, nil
	case left < right || left == hasStatement:
		return 0, nil
	}
	return 0, sides[0].errorf("both %s and %s are new here, so it is not clear which is declared; declare one first, and then bound the other by it",
		sides[0].text(), sides[1].text())
}
