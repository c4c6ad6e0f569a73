//! The gates that some outputs need, as a straight-line program on planes.
//!
//! A gate's register is used again after its last reader, so that the planes stay in the cache.

use super::circuit::{Circuit, Literal};
use super::lanes::{Plane, WORDS};

/// The operands are literals whose numbers are registers.
struct Instruction {
    operands: [Literal; 2],
    result: u32,
}

/// A program with its registers. The first are `false` and the inputs.
pub struct Program {
    instructions: Vec<Instruction>,
    registers: Vec<Plane>,
    /// By number in the circuit: the register.
    places: Vec<u32>,
}

#[inline]
fn sign(literal: Literal) -> u64 {
    u64::from(literal.0 & 1).wrapping_neg()
}

impl Program {
    pub fn new(circuit: &Circuit, outputs: impl IntoIterator<Item = Literal>) -> Program {
        const KEPT: usize = usize::MAX;
        let (gates, first) = (circuit.gates.borrow(), circuit.first_gate);
        // By number: the last gate that reads it; 0 if nothing needs it.
        let mut last_reader = vec![0; first + gates.len()];
        last_reader[..first].fill(KEPT);
        outputs.into_iter().for_each(|output| last_reader[output.number()] = KEPT);
        for (index, operands) in gates.iter().enumerate().rev() {
            if last_reader[first + index] != 0 {
                for operand in operands.map(Literal::number) {
                    last_reader[operand] = last_reader[operand].max(first + index);
                }
            }
        }
        let mut places: Vec<u32> = (0..last_reader.len() as u32).collect();
        let (mut instructions, mut free, mut size) = (Vec::new(), Vec::new(), first as u32);
        for (number, operands) in
            (first..).zip(&*gates).filter(|(number, _)| last_reader[*number] != 0)
        {
            let spent = operands.iter().filter(|operand| last_reader[operand.number()] == number);
            free.extend(spent.map(|operand| places[operand.number()]));
            let result = free.pop().unwrap_or(size);
            size = size.max(result + 1);
            let operands = operands.map(|one| Literal(2 * places[one.number()] + (one.0 & 1)));
            places[number] = result;
            instructions.push(Instruction { operands, result });
        }
        Program { instructions, registers: vec![[0; WORDS]; size as usize], places }
    }

    /// The number of gates.
    pub fn size(&self) -> usize {
        self.instructions.len()
    }

    /// The planes of the inputs at these positions.
    pub fn inputs(&mut self, positions: std::ops::Range<usize>) -> &mut [Plane] {
        &mut self.registers[positions.start + 1..positions.end + 1]
    }

    pub fn run(&mut self) {
        let registers = &mut self.registers[..];
        for &Instruction { operands: [a, b], result } in &self.instructions {
            let (x, y, signs) = (registers[a.number()], registers[b.number()], [sign(a), sign(b)]);
            registers[result as usize] =
                std::array::from_fn(|i| (x[i] ^ signs[0]) & (y[i] ^ signs[1]));
        }
    }

    /// The plane of an output, after a run.
    #[inline]
    pub fn plane(&self, output: Literal) -> Plane {
        self.registers[self.places[output.number()] as usize].map(|word| word ^ sign(output))
    }

    /// One lane of it.
    #[inline]
    pub fn holds(&self, output: Literal, lane: usize) -> bool {
        let plane = &self.registers[self.places[output.number()] as usize];
        super::lanes::has(plane, lane) != (output.0 & 1 != 0)
    }
}
