//! The plan against the plain method. Through `reduce`, a fault here would only show as lost time,
//! since the plain method takes over.

use expr::{Graph, Node};
use ffield::Sampler;

use crate::elimination::Terms;
use crate::point::Point;
use crate::reduction::Problem;
use crate::{Error, Request, Rule, System, plain};

/// The lengths of the plain tape and of the planned one, whose values must agree.
fn compare(graph: &mut Graph, system: &System, request: &Request) -> Result<[usize; 2], Error> {
    let problem = Problem::new(system, graph, request)?;
    let point = Point::random();
    let overview = problem.survey(graph, &point)?.unwrap();
    let planned = super::record(graph, &problem, &point, &overview).unwrap();
    let plain = plain::record(graph, &problem, &point)?.unwrap();
    let sampled = |solutions: &[Terms<Node>]| -> Vec<Terms<u64>> {
        let sample = |&(rank, node): &(u32, Node)| (rank, graph.sample(node));
        solutions.iter().map(|terms| terms.iter().map(sample).collect()).collect()
    };
    assert_eq!(sampled(&planned), sampled(&plain));
    Ok([plain, planned].map(|solutions| {
        let nodes: Vec<Node> = solutions.iter().flatten().map(|term| term.1).collect();
        graph.compile(&nodes, &graph.variables()).unwrap().steps()
    }))
}

#[test]
fn random_systems_with_cancellations_are_planned_rightly() {
    let mut sampler = Sampler::new(1);
    let mut solved = 0;
    for _ in 0..600 {
        let mut graph = Graph::default();
        let choices = ["1", "1", "-1", "-1", "a", "-a", "a+b", "a-a"];
        let choices = choices.map(|text| graph.parse_one(text).unwrap());
        let mut below = |bound: u64| sampler.below(bound);
        let unknowns = 2 + below(40);
        let mut sum = |length: u64| -> Vec<(String, Node)> {
            let length = 1 + below(length);
            (0..length)
                .map(|_| (format!("x[{}]", below(unknowns)), choices[below(8) as usize]))
                .collect()
        };
        let mut system = System::default();
        for index in 0..sum(unknowns + 5).len() {
            let terms = [sum(3), sum(2)].concat();
            system.add_terms(&terms, if index == 3 { choices[4] } else { Node::ZERO }).unwrap();
        }
        let mut names = |most: u64| sum(most).into_iter().map(|term| term.0).collect();
        let mut request = Request {
            targets: Some(names(unknowns)),
            masters: names(3),
            allow_unmentioned: true,
            ..Request::default()
        };
        let terms = sum(6).into_iter().map(|(name, node)| (Some(name), node));
        request.sums.push(Rule::new("sum", terms.chain([(None, choices[6])]).collect()));
        match compare(&mut graph, &system, &request) {
            Ok(_) => solved += 1,
            Err(error) => assert!(matches!(error, Error::Inconsistent(_))),
        }
    }
    assert!(solved > 400);
}

/// Each unknown is a sum of the three before it, and the first `masters` are free.
fn recurrence(graph: &mut Graph, masters: usize, length: usize) -> System {
    let mut system = System::default();
    for n in masters..length {
        let lower = [n - 1, n - 2, n % masters];
        let mut terms = vec![(format!("x[{n}]"), Node::ONE)];
        for (k, lower) in lower.into_iter().enumerate() {
            terms.push((format!("x[{lower}]"), graph.parse_one(&format!("a+{}", n + k)).unwrap()));
        }
        system.add_terms(&terms, Node::ZERO).unwrap();
    }
    system
}

#[test]
fn one_target_with_many_masters_is_solved_backwards() {
    let mut graph = Graph::default();
    let system = recurrence(&mut graph, 40, 400);
    let request = Request { targets: Some(vec!["x[399]".into()]), ..Request::default() };
    let [plain, planned] = compare(&mut graph, &system, &request).unwrap();
    assert!(10 * planned < plain, "{planned} against {plain}");
}

#[test]
fn more_goals_and_masters_than_a_sketch_holds() {
    let mut graph = Graph::default();
    let system = recurrence(&mut graph, 600, 660);
    compare(&mut graph, &system, &Request::default()).unwrap();
    let system = recurrence(&mut graph, 3, 1500);
    compare(&mut graph, &system, &Request::default()).unwrap();
}
