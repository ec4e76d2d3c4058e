package check

import "fmt"

// Forget takes names out of the notebook, which brings back any built-in or
// package that they hid. It returns the plan that compiles their users again.
func (s *Scope) Forget(names []string) (*Plan, error) {
	for _, name := range names {
		if s.names[name] == nil {
			return nil, fmt.Errorf("%s is not declared; %%who lists what is", name)
		}
	}
	for _, name := range names {
		for _, d := range s.methods[name] {
			s.setUses(d, nil)
		}
		delete(s.methods, name)
		s.bind(name, &binding{})
		delete(s.names, name)
	}
	plan := s.Refresh(names)
	plan.Warnings = plan.checked.newlyBroken()
	return plan, nil
}
