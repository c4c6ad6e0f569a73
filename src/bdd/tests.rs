//! The operations against truth tables, and the integers against machine arithmetic.

use proptest::prelude::*;
use proptest::test_runner::{Config, RngSeed};

use super::*;
use crate::arithmetic::Integer;
use crate::limits::Budget;
use crate::stop::Exhausted;

fn with_manager(test: impl FnOnce(Manager) + Send) {
    let job = |manager| {
        test(manager);
        Ok::<_, Exhausted>(())
    };
    Manager::scope(&Budget::default(), job).unwrap();
}

/// The function of six bits with this truth table.
fn of_table(manager: &Manager, bits: &[Bit], table: u64) -> Bdd {
    let rows = (0..64).filter(|row| table >> row & 1 != 0);
    manager.any(rows.map(|row| manager.spells(bits.to_vec(), row).unwrap()).collect()).unwrap()
}

proptest! {
    #![proptest_config(Config {
        cases: 128, rng_seed: RngSeed::Fixed(1), failure_persistence: None, ..Config::default()
    })]

    #[test]
    fn operations_match_truth_tables(a: u64, b: u64, c: u64, tiny: bool) {
        with_manager(|manager| {
            manager.set_thresholds(if tiny { Thresholds::TINY } else { Thresholds::default() });
            let bits: Vec<Bit> = (0..3).flat_map(|_| manager.add_block([true])).collect();
            let bits = [bits, manager.insert_bits(&[None; 3])].concat();
            let of = |table| of_table(&manager, &bits, table);
            let (f, g, h) = (of(a), of(b), of(c));
            manager.insert_bits(&[None, Some(bits[2])]);
            manager.sift();
            for row in 0..64 {
                let values = bits.iter().enumerate().map(|(i, &bit)| (bit, row >> i & 1 != 0));
                assert_eq!(f.evaluate(values), a >> row & 1 != 0);
            }
            assert!(f.and(&g).unwrap() == of(a & b));
            assert!(f.xor(&g).unwrap() == of(a ^ b));
            assert!(f.ite(&g, &h).unwrap() == of(a & b | !a & c));
            assert!(f.restrict(&g).unwrap().and(&g).unwrap() == of(a & b));
            assert_eq!(of(a & b).meets(&of(c & !a | 1)).unwrap(), a & b & 1 != 0);
            let some = a & b | (a & b).rotate_left(32);
            assert!(f.and_exists(&g, &manager.set([bits[5]])).unwrap() == of(some));
            let all = manager.set(bits.clone());
            assert_eq!(f.count(&all), a.count_ones().into());
            let primed: Vec<Bit> = bits.iter().map(|bit| bit.next()).collect();
            let next = f.to_next(&all).unwrap();
            assert!(next == of_table(&manager, &primed, a));
            assert!(next.to_current(&manager.set(primed)).unwrap() == f);
        });
    }

    #[test]
    fn integers_match_arithmetic(x0 in -9i64..9, y0 in -9i64..9, k in -40i64..40, tiny: bool) {
        with_manager(|manager| {
            manager.set_thresholds(if tiny { Thresholds::TINY } else { Thresholds::default() });
            let bits: Vec<Bit> = (0..6).flat_map(|_| manager.add_block([false])).collect();
            let x = Integer::of_index(&manager.constant(true), manager.digits(&bits[..3]).unwrap(), x0, 7);
            let y = Integer::of_index(&manager.constant(true), manager.digits(&bits[3..]).unwrap(), y0, 7);
            let left = x.multiply(&y.negate()).unwrap().add(&x).unwrap();
            let right = y.add(&Integer::constant(&manager.constant(true), k)).unwrap();
            let expect = |holds: fn(i64, i64) -> bool| {
                let table = (0..64).fold(0, |table, row| {
                    let (x, y) = (x0 + row % 8, y0 + row / 8);
                    table | u64::from(holds(x - x * y, y + k)) << row
                });
                of_table(&manager, &bits, table)
            };
            assert!(left.less(&right).unwrap() == expect(|a, b| a < b));
            assert!(left.equals(&right).unwrap() == expect(|a, b| a == b));
        });
    }
}

#[test]
fn a_stopped_budget_ends_operations() {
    let budget = Budget::default();
    budget.stop(Exhausted::Time);
    let result =
        Manager::scope(&budget, |manager| manager.bit(manager.add_block([false])[0]).map(drop));
    assert_eq!(result, Err(Exhausted::Time.into()));
}

#[test]
fn sifting_brings_partners_together() {
    with_manager(|manager| {
        let bits: Vec<Bit> = (0..20).flat_map(|_| manager.add_block([true])).collect();
        let equal = || {
            let pair = |i: usize| manager.bit(bits[i])?.iff(&manager.bit(bits[10 + i])?);
            manager.all((0..10).map(|i| pair(i).unwrap()).collect()).unwrap()
        };
        let before = equal();
        assert!(before.size() > 2_000);
        manager.sift();
        assert!(before == equal() && before.size() < 40, "{}", before.size());
    });
}

#[test]
fn tiny_thresholds_collect_and_sift_unasked() {
    with_manager(|manager| {
        manager.set_thresholds(Thresholds::TINY);
        let bits: Vec<Bit> = (0..12).flat_map(|_| manager.add_block([true])).collect();
        let pair = |i: usize| manager.bit(bits[i])?.iff(&manager.bit(bits[6 + i])?);
        let equal = manager.all((0..6).map(|i| pair(i).unwrap()).collect()).unwrap();
        for number in 0..64 {
            assert!(equal.meets(&manager.spells(bits.clone(), number * 65).unwrap()).unwrap());
        }
        assert!(equal.size() < 40, "{}", equal.size());
        assert!(manager.kernel().nodes < 100 && manager.kernel().order_epoch > 10);
    });
}

#[test]
fn setting_the_order_empties_the_cache() {
    with_manager(|manager| {
        let bits = manager.add_block([true; 2]);
        let [a, b] = [0, 1].map(|i| manager.bit(bits[i]).unwrap());
        a.and(&b).unwrap();
        let steps = manager.steps();
        manager.insert_bits(&[None]);
        a.and(&b).unwrap();
        assert!(manager.steps() > steps);
    });
}

#[test]
fn functions_stay_unique_through_collections_and_reorderings() {
    with_manager(|manager| {
        let thresholds = Thresholds { collection_nodes: 3_000, ..Thresholds::default() };
        manager.set_thresholds(thresholds);
        let bits: Vec<Bit> = (0..24).flat_map(|_| manager.add_block([true])).collect();
        let of = |numbers: &[u64]| {
            let cubes = numbers.iter().map(|&n| manager.spells(bits.clone(), n).unwrap());
            manager.any(cubes.collect()).unwrap()
        };
        let (mut random, mut held) = (fastrand::Rng::with_seed(1), Vec::new());
        for round in 0..12 {
            let mut numbers: Vec<u64> =
                (0..1_500).map(|i| random.u64(..1 << 13) << 11 | i).collect();
            let function = of(&numbers);
            random.shuffle(&mut numbers);
            held.push((function, numbers));
            match round % 4 {
                1 => _ = manager.insert_bits(&[None, Some(bits[round])]),
                3 => manager.sift(),
                _ => {}
            }
            let (function, numbers) = &held[random.usize(..held.len())];
            assert!(*function == of(numbers));
            assert_eq!(function.count(&manager.set(bits.clone())), numbers.len().into());
        }
    });
}
