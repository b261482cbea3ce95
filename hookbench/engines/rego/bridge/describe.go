package main

import (
	"slices"

	"github.com/open-policy-agent/opa/v1/ast"
)

// A trace is told in the author's terms: source text, never the compiler's generated names.

const maxSiblings = 500

type valueReport struct {
	place
	Text string `json:"text"`
	// Value is empty if the operand is undefined.
	Value  string `json:"value"`
	Scalar bool   `json:"scalar"`
	// Path is where Value is in the input; if a key is missing, where it was looked for.
	Path []any `json:"path"`
	// Rule is the rule that the operand refers to.
	Rule    string         `json:"rule"`
	Missing *missingReport `json:"missing"`

	source *ast.Term
}

type missingReport struct {
	Keys []any `json:"keys"`
	// In is the type of what lacks the first key, and Siblings are the keys that it has.
	In       string   `json:"in"`
	Siblings []string `json:"siblings"`
}

type describer struct {
	*ruleTracer
	values  map[string]*ast.Term
	reports []*valueReport
}

func (t *ruleTracer) describe(values map[string]*ast.Term, input *ast.Term) []result {
	d := describer{ruleTracer: t, values: values}
	rules := make([]result, len(t.rules))
	for at, rule := range t.rules {
		rules[at] = d.rule(rule)
	}
	bySource := map[*ast.Term][]*valueReport{}
	for _, report := range d.reports {
		bySource[report.source] = append(bySource[report.source], report)
	}
	eachPlace(input, nil, func(term *ast.Term, path []any) {
		for _, report := range bySource[term] {
			report.Path = append([]any{}, path...)
		}
	})
	return rules
}

func (d *describer) rule(rule *ruleTrace) result {
	firings, failures := []result{}, []result{}
	for _, one := range rule.firings {
		firings = append(firings, result{"value": preview(one.value), "values": d.operands(one.operands)})
	}
	for _, one := range rule.steps {
		if one.failures > 0 {
			failures = append(failures, result{
				"at": placeOf(one.location), "text": clip(string(one.location.Text)), "count": one.failures,
				"inner": one.inner, "in_every": one.inEvery, "values": d.operands(one.operands),
			})
		}
	}
	value := ""
	if term := d.values[rule.ref.String()]; term != nil {
		value = preview(term)
	}
	return result{
		"at": placeOf(rule.source.Location), "name": ruleName(rule.source), "ref": rule.ref.String(),
		"default": rule.source.Default, "function": len(rule.source.Head.Args) > 0, "value": value,
		"entered": rule.entered, "reached": rule.reached, "fired": rule.fired,
		"firings": firings, "failures": failures,
	}
}

func (d *describer) operands(operands []operand) []*valueReport {
	reports := []*valueReport{}
	for _, one := range operands {
		text := d.textOf(one.term)
		if text != "" && !slices.ContainsFunc(reports, func(r *valueReport) bool { return r.Text == text }) {
			reports = append(reports, d.operand(one, text))
		}
	}
	d.reports = append(d.reports, reports...)
	return reports
}

// textOf is empty for a term that the author did not write.
func (d *describer) textOf(term *ast.Term) string {
	if name, isVar := term.Value.(ast.Var); isVar {
		if original, rewritten := d.compiler.RewrittenVars[name]; rewritten {
			name = original
		}
		if name.IsWildcard() {
			return ""
		} else if !name.IsGenerated() {
			return string(name)
		}
	}
	if term.Location != nil {
		return clip(string(term.Location.Text))
	}
	// `some x in xs` becomes a reference that has no place: xs, and then a generated key.
	if ref, isRef := term.Value.(ast.Ref); isRef && len(ref) > 1 {
		if ref[0].Equal(ast.DefaultRootDocument) {
			return ref[:len(ref)-1].GroundPrefix().String()
		} else if head := d.textOf(ref[0]); head != "" {
			return head + ast.Ref{ast.VarTerm("")}.Concat(ref[1:len(ref)-1]).GroundPrefix().String()
		}
	}
	return ""
}

func (d *describer) operand(one operand, text string) *valueReport {
	report := &valueReport{place: placeOf(one.term.Location), Text: text}
	if ref, isRef := one.term.Value.(ast.Ref); isRef && one.term.Location == nil {
		report.place = placeOf(ref[0].Location)
	}
	if one.value == nil {
		for length := len(one.rest); length > 1 && report.Rule == ""; length-- {
			if value, isRule := d.values[one.rest[:length].String()]; isRule {
				if report.Rule = one.rest[:length].String(); value != nil {
					one.value, one.rest = descend(value, one.rest[length:])
				}
			}
		}
	}
	if report.source = one.value; one.isMissing() {
		report.Missing = missingIn(one.value, one.rest)
	} else if one.value != nil {
		report.Value, report.Scalar = preview(one.value), ast.IsScalar(one.value.Value)
	}
	return report
}

func missingIn(parent *ast.Term, keys ast.Ref) *missingReport {
	report := &missingReport{In: ast.ValueName(parent.Value), Keys: groundKeys(keys), Siblings: []string{}}
	if object, isObject := parent.Value.(ast.Object); isObject {
		object.Until(func(key, _ *ast.Term) bool {
			if name, isString := key.Value.(ast.String); isString {
				report.Siblings = append(report.Siblings, string(name))
			}
			return len(report.Siblings) == maxSiblings
		})
	}
	return report
}
