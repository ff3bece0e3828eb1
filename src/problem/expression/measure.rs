//! Counts what an expression will expand to, so that one too large is refused before it is built.

use super::evaluate::Evaluator;
use super::tree::{Comparisons, Condition, Domain, Expr, Form, Loop};
use crate::error::Result;
use crate::problem::limits::Limit;

/// The terms with a variable that an expression gives, and the steps taken to work them out.
#[derive(Clone, Copy, Debug, Default)]
struct Size {
    terms: usize,
    steps: usize,
}

impl Size {
    fn plus(self, other: Self) -> Self {
        Self {
            terms: self.terms.saturating_add(other.terms),
            steps: self.steps.saturating_add(other.steps),
        }
    }

    fn times(self, count: usize) -> Self {
        Self { terms: self.terms.saturating_mul(count), steps: self.steps.saturating_mul(count) }
    }
}

impl<'a> Evaluator<'a> {
    /// Takes from the budget what `copies` expansions need, and returns the terms in one.
    pub fn measure(&mut self, expression: &Expr<'a>, copies: usize) -> Result<usize> {
        self.measuring = true;
        let size = self.size(expression)?;
        self.pay(size.times(copies), expression.span.clone())?;
        Ok(size.terms)
    }

    /// Takes from the budget what a constraint needs.
    pub fn measure_rows(&mut self, text: &Comparisons<'a>) -> Result<()> {
        let rows =
            self.measure_loop(&text.each, Limit::Constraints, text.relations.len(), &mut |this| {
                let sides = text.sides.windows(2).flatten();
                this.total(sides)
            });
        rows.map(drop)
    }

    /// Takes from the budget what the members of a set need.
    pub fn measure_members(&mut self, each: &Loop<'a>) -> Result<()> {
        self.measure_loop(each, Limit::Members, 1, &mut |_| Ok(Size::default())).map(drop)
    }

    fn measure_loop(
        &mut self,
        each: &Loop<'a>,
        limit: Limit,
        per_pass: usize,
        body: &mut dyn FnMut(&mut Self) -> Result<Size>,
    ) -> Result<usize> {
        self.measuring = true;
        let (passes, size) = self.over(each, body)?;
        let spent = self.budget.spend(limit, passes.saturating_mul(per_pass));
        spent.map_err(|error| self.node.claim_inside(each.span.clone(), error))?;
        self.pay(size, each.span.clone())?;
        Ok(passes)
    }

    fn pay(&mut self, size: Size, span: std::ops::Range<usize>) -> Result<()> {
        self.measuring = false;
        let spent = self.budget.spend(Limit::Terms, size.terms);
        let spent = spent.and_then(|()| self.budget.spend(Limit::Steps, size.steps));
        spent.map_err(|error| self.node.claim_inside(span, error))
    }

    fn size(&mut self, expression: &Expr<'a>) -> Result<Size> {
        Ok(match &expression.form {
            Form::Number(_) | Form::Label(_) | Form::Slot(..) => Size::default(),
            Form::Parameter(_, parts) | Form::Spread(parts, _) | Form::Call(_, parts) => {
                self.total(parts)?
            }
            Form::Variable(_, indices) => Size { terms: 1, ..self.total(indices)? },
            Form::Step(_, operands) => self.total(&**operands)?,
            Form::Ordinal(_, member) => self.size(member)?,
            Form::Add(summands) => {
                // A long sum of constants gives no terms, but takes time.
                let effort = Size { terms: 0, steps: summands.len() / 4 };
                self.total(summands.iter().map(|(_, summand)| summand))?.plus(effort)
            }
            Form::Sum(each, body) => self.over(each, &mut |this| this.size(body))?.1,
            Form::Product(factors) => {
                let mut whole = Size { terms: 0, steps: factors.len() / 4 };
                for (_, factor) in factors {
                    let size = self.size(factor)?;
                    let pairs = whole.terms.saturating_mul(size.terms);
                    let both = whole.plus(size);
                    whole = Size { terms: both.terms.max(pairs), ..both };
                }
                whole
            }
        })
    }

    fn total<'e>(&mut self, parts: impl IntoIterator<Item = &'e Expr<'a>>) -> Result<Size>
    where
        'a: 'e,
    {
        parts.into_iter().try_fold(Size::default(), |sum, part| Ok(sum.plus(self.size(part)?)))
    }

    /// The passes of a loop, and the size of `body` over all of them.
    fn over(
        &mut self,
        each: &Loop<'a>,
        body: &mut dyn FnMut(&mut Self) -> Result<Size>,
    ) -> Result<(usize, Size)> {
        let fixed = self.fixed_passes(each)?;
        if let Some(passes) = fixed.filter(|_| !each.irregular && each.condition.is_none()) {
            let one = if passes == 0 { Size::default() } else { body(self)? };
            return Ok((passes, one.plus(Size { terms: 0, steps: 1 }).times(passes)));
        }
        let (budget, node) = (self.budget, self.node);
        let allows = |limit, count| {
            budget.allows(limit, count).map_err(|error| node.claim_inside(each.span.clone(), error))
        };
        let tests = each.condition.as_ref().map_or(0, Condition::tests);
        allows(Limit::Steps, fixed.unwrap_or(0).saturating_mul(1 + tests / 4))?;
        // Walking the loop charges its own steps.
        let (mut passes, mut size) = (0, Size::default());
        self.each(each, &mut |this| {
            passes += 1;
            size = size.plus(body(this)?);
            allows(Limit::Terms, size.terms)?;
            allows(Limit::Steps, size.steps)
        })?;
        Ok((passes, size))
    }

    /// How many combinations a loop tries, if that is known without running it.
    fn fixed_passes(&mut self, each: &Loop<'a>) -> Result<Option<usize>> {
        let mut passes = 1_usize;
        for (position, domain) in each.domains.iter().enumerate() {
            let is_number = |end: &Expr| matches!(end.form, Form::Number(_));
            passes = passes.saturating_mul(match domain {
                Domain::Set(set, held) if held.iter().all(Option::is_none) => set.len(),
                Domain::Range(first, last)
                    if position == 0 || (is_number(first) && is_number(last)) =>
                {
                    self.range(first, last)?.1
                }
                _ => return Ok(None),
            });
        }
        Ok(Some(passes))
    }
}

impl Condition<'_> {
    fn tests(&self) -> usize {
        match self {
            Self::Compare(..) | Self::Within(..) => 1,
            Self::Not(inner) => inner.tests(),
            Self::All(parts) | Self::Any(parts) => parts.iter().map(Self::tests).sum(),
        }
    }
}
