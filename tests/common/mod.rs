//! Random ISPL models and formulas, small enough for any engine and full of corner cases.

/// A seeded source of choices (SplitMix64).
pub struct Dice(pub u64);

impl Dice {
    pub fn below(&mut self, bound: usize) -> usize {
        self.0 = self.0.wrapping_add(0x9e37_79b9_7f4a_7c15);
        let mut mixed = (self.0 ^ self.0 >> 30).wrapping_mul(0xbf58_476d_1ce4_e5b9);
        mixed = (mixed ^ mixed >> 27).wrapping_mul(0x94d0_49bb_1331_11eb);
        ((mixed ^ mixed >> 31) % bound as u64) as usize
    }

    pub fn one_in(&mut self, bound: usize) -> bool {
        self.below(bound) == 0
    }

    pub fn pick<T: Clone>(&mut self, options: &[T]) -> T {
        options[self.below(options.len())].clone()
    }

    /// Some of the options, joined by commas; at least `least` of them.
    pub fn list(&mut self, options: &[&str], least: usize) -> String {
        let mut chosen: Vec<&str> = options.iter().copied().filter(|_| self.one_in(2)).collect();
        if chosen.len() < least {
            chosen.push(self.pick(options));
        }
        chosen.join(", ")
    }
}

#[derive(Clone, Copy, PartialEq)]
enum Type {
    Boolean,
    /// The last so many of [`COLOURS`].
    Colour(usize),
    Range(i32, i32),
}

const COLOURS: [&str; 3] = ["red", "amber", "green"];
pub const AGENTS: [&str; 3] = ["Environment", "Ann", "Bob"];
const ACTIONS: [&str; 3] = ["a", "b", "c"];

/// The variables that an expression may read, as it must spell them.
type Scope = Vec<(String, Type)>;

fn constant(dice: &mut Dice, kind: Type) -> String {
    match kind {
        Type::Boolean => dice.pick(&["true", "false"]).to_owned(),
        Type::Colour(count) => dice.pick(&COLOURS[3 - count..]).to_owned(),
        Type::Range(low, high) => (low + dice.below((high - low + 1) as usize) as i32).to_string(),
    }
}

/// An expression over the variables in scope that suit `kind`; there is at least one.
fn value(dice: &mut Dice, scope: &Scope, kind: Type, depth: usize) -> String {
    let alike = |other: &Type| std::mem::discriminant(other) == std::mem::discriminant(&kind);
    let names: Vec<_> = scope.iter().filter(|(_, other)| alike(other)).collect();
    let name = dice.pick(&names).0.clone();
    if depth == 0 || dice.one_in(3) {
        return name;
    }
    let other =
        if dice.one_in(2) { constant(dice, kind) } else { value(dice, scope, kind, depth - 1) };
    match kind {
        Type::Boolean => format!("(~{name} {} {other})", dice.pick(&["&", "|", "^"])),
        Type::Colour(_) => name,
        Type::Range(..) if dice.one_in(2) => {
            format!("({name} {} {other})", dice.pick(&["+", "-", "*", "/"]))
        }
        Type::Range(..) => format!("({other} {} {name})", dice.pick(&["+", "-", "/"])),
    }
}

fn condition(dice: &mut Dice, scope: &Scope, acting: bool, depth: usize) -> String {
    if depth > 0 && !dice.one_in(3) {
        let [a, b] = [(); 2].map(|()| condition(dice, scope, acting, depth - 1));
        return format!("{}({a} {} {b})", dice.pick(&["", "", "!"]), dice.pick(&["and", "or"]));
    }
    if acting && !dice.one_in(3) {
        return format!("{}.Action = {}", dice.pick(&AGENTS), dice.pick(&ACTIONS));
    }
    let (name, kind) = dice.pick(scope);
    let right = if dice.one_in(3) { value(dice, scope, kind, 2) } else { constant(dice, kind) };
    match kind {
        Type::Range(..) => {
            let left = value(dice, scope, kind, 1);
            format!("{left} {} {right}", dice.pick(&["=", "<>", "<", "<=", ">", ">="]))
        }
        _ => format!("{name} {} {right}", dice.pick(&["=", "<>"])),
    }
}

fn declare(name: &str, kind: Type) -> String {
    match kind {
        Type::Boolean => format!("{name} : boolean;"),
        Type::Colour(count) => format!("{name} : {{ {} }};", COLOURS[3 - count..].join(", ")),
        Type::Range(low, high) => format!("{name} : {low} .. {high};"),
    }
}

/// What a random model may contain.
#[derive(Clone, Copy)]
pub struct Shape {
    /// Deadlocks and overflows.
    pub faults: bool,
    pub fairness: bool,
    pub finals: bool,
}

fn evolution(dice: &mut Dice, own: &Scope, scope: &Scope, single: bool, faults: bool) -> String {
    let line = |dice: &mut Dice| {
        let first = dice.below(own.len());
        let last = if single { first } else { first + dice.below(own.len() - first) };
        let assign = |(name, kind): &(String, Type)| {
            let computed = (faults || *kind == Type::Boolean) && dice.one_in(3);
            format!(
                "{name} = {}",
                if computed { value(dice, scope, *kind, 1) } else { constant(dice, *kind) }
            )
        };
        let assignments: Vec<String> = own[first..=last].iter().map(assign).collect();
        format!("    {} if {};\n", assignments.join(" and "), condition(dice, scope, true, 1))
    };
    (0..2 + dice.below(4)).map(|_| line(dice)).collect()
}

/// A model without formulas. It has the atoms `p`, `q` and `r`, and the group `g`.
pub fn model(dice: &mut Dice, shape: Shape) -> String {
    let single = dice.one_in(2);
    let mut text = format!("Semantics = {};\n", if single { "SA" } else { "MA" });
    let (mut global, mut observed) = (Scope::new(), Scope::new());
    for agent in AGENTS {
        let types = [
            Type::Boolean,
            Type::Colour(2),
            Type::Colour(3),
            Type::Range(0, 2),
            Type::Range(-2, 2),
            Type::Range(1, 1),
        ];
        let own: Scope = ["x", "y"][..1 + dice.below(2)]
            .iter()
            .map(|name| (name.to_string(), dice.pick(&types)))
            .collect();
        let scope = [own.clone(), observed.clone()].concat();
        let declarations: Vec<String> =
            own.iter().map(|(name, kind)| declare(name, *kind)).collect();
        text += &format!(
            "Agent {agent}\n  {}\n",
            if observed.is_empty() { "" } else { "Lobsvars = { x };" }
        );
        text += &format!("  Vars: {} end Vars\n", declarations.join(" "));
        text += &format!("  RedStates: {}; end RedStates\n", condition(dice, &scope, false, 0));
        text += "  Actions = { a, b, c };\n  Protocol:\n";
        for _ in 0..1 + dice.below(2) {
            text += &format!(
                "    {} : {{ {} }};\n",
                condition(dice, &scope, false, 1),
                dice.list(&ACTIONS, 1)
            );
        }
        if !shape.faults || !dice.one_in(4) {
            text += &format!("    Other : {{ {} }};\n", dice.list(&ACTIONS, 1));
        }
        let lines = evolution(dice, &own, &scope, single, shape.faults);
        text += &format!("  end Protocol\n  Evolution:\n{lines}  end Evolution\nend Agent\n");
        global.extend(own.into_iter().map(|(name, kind)| (format!("{agent}.{name}"), kind)));
        observed = global[..1].to_vec();
    }
    text += "Evaluation\n";
    for atom in ["p", "q", "r"] {
        text += &format!("  {atom} if {};\n", condition(dice, &global, false, 1));
    }
    let fixed: Vec<String> =
        global.iter().map(|(name, kind)| format!("{name} = {}", constant(dice, *kind))).collect();
    let others =
        if dice.one_in(3) { condition(dice, &global, false, 2) } else { "false".to_owned() };
    text += &format!(
        "end Evaluation\nInitStates {} or {others}; end InitStates\n",
        fixed.join(" and ")
    );
    if shape.finals {
        text += &format!("FinalStates {}; end FinalStates\n", condition(dice, &global, false, 1));
    }
    text += &format!("Groups g = {{ {} }}; end Groups\n", dice.list(&AGENTS, 1));
    if shape.fairness {
        text += &format!(
            "Fairness {} end Fairness\n",
            dice.pick(&["p;", "q or r;", "p; !q;", "EX r;"])
        );
    }
    text
}

/// A path formula whose state formulas nest quantifiers at most `nesting` deep.
pub fn path(dice: &mut Dice, depth: usize, nesting: usize) -> String {
    if depth == 0 {
        let nested = if dice.one_in(4) { nesting } else { 0 };
        return formula(dice, nested);
    }
    let operand = |dice: &mut Dice| {
        let depth = dice.below(depth);
        path(dice, depth, nesting)
    };
    let a = operand(dice);
    match dice.one_in(2) {
        true => format!("({} {a})", dice.pick(&["X", "WX", "F", "G", "G F", "F G", "!"])),
        false => format!(
            "({a} {} {})",
            dice.pick(&["U", "U", "W", "R", "and", "or", "->", "<->"]),
            operand(dice)
        ),
    }
}

/// A state formula that nests modal operators at most `nesting` deep.
pub fn formula(dice: &mut Dice, nesting: usize) -> String {
    if nesting == 0 {
        return dice.pick(&["p", "q", "r", "(!p)", "(!q)", "Ann.RedStates", "(p or r)"]).to_owned();
    }
    let quantifier = match dice.below(10) {
        0 => {
            let [a, b] = [nesting, nesting - 1].map(|nesting| formula(dice, nesting));
            return format!("({b} {} {a})", dice.pick(&["and", "or", "->", "<->"]));
        }
        1 => {
            let knower = dice.pick(&["K(Ann", "K(Environment", "GK(g", "GCK(g", "DK(g", "O(Bob"]);
            return format!("{knower}, {})", formula(dice, nesting - 1));
        }
        2..=4 => dice.pick(&["A", "E", "<g>"]).to_owned(),
        5 => format!("[[{}]]", dice.list(&AGENTS, 0)),
        _ => format!("<<{}>>", dice.list(&AGENTS, 0)),
    };
    let depth = 1 + dice.below(3);
    format!("({quantifier} {})", path(dice, depth, nesting - 1))
}

/// The model with small costs, of either sign, in one resource or two.
#[allow(dead_code, reason = "not every test has costs")]
pub fn with_costs(dice: &mut Dice, model: &str, resources: usize) -> String {
    let mut text = String::from(if resources == 2 { "Resources = { money, fuel };" } else { "" });
    for piece in model.split("end Protocol") {
        let mut cost = || dice.below(7) as i32 - 3;
        let [a, b] = [(); 2].map(|()| match resources {
            2 => format!("({}, {})", cost(), cost()),
            _ => cost().to_string(),
        });
        text += piece;
        if !piece.contains("InitStates") {
            text += &format!("end Protocol Costs: a : {a}; b : {b}; end Costs");
        }
    }
    text
}
