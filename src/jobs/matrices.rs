//! Matrices in, their determinants or inverses out.

use expr::{Document, Node, Place, Shape};

use super::Task;
use super::symbolic::{Problem, Wanted};
use crate::results::{Kind, Mark};
use crate::{Error, Format, Input, Job, Results};

struct Matrix {
    label: Option<String>,
    /// What messages call it.
    place: String,
    rows: Vec<Vec<Node>>,
}

impl Job {
    /// The determinant of each matrix, which is a list of rows in braces or brackets. That of a matrix
    /// labelled `m` is `mDet`.
    ///
    /// ```
    /// let results = ratrec::Job::default().determinant("{{x, 1}, {1, 1/y}}")?;
    /// assert_eq!(results.to_string(), "(x-y)/(y);\n");
    /// # Ok::<(), ratrec::Error>(())
    /// ```
    pub fn determinant(&self, input: impl Into<Input>) -> Result<Results, Error> {
        let task = Task::new(self);
        let mut problem = Problem::new(&task)?;
        let mut wanted = Vec::new();
        for matrix in read(&input.into(), "determinant", &mut problem)? {
            let node = linsolve::determinant(&mut problem.graph, &matrix.rows);
            wanted.push(Wanted::one(matrix.name("Det"), node.map_err(|e| matrix.fault(e))?));
        }
        problem.reconstruct(Kind::Results, wanted)
    }

    /// The inverse of each matrix, as a list of rows. That of a matrix labelled `m` is `mInverse`.
    ///
    /// ```
    /// let job = ratrec::Job::default();
    /// assert_eq!(job.inverse("[[1, x], [0, 1]]")?.to_string(), "{{1, -x}, {0, 1}};\n");
    /// let error = job.inverse("[[1, x], [1/x, 1]]").unwrap_err();
    /// assert_eq!(error.kind(), ratrec::ErrorKind::Singular);
    /// # Ok::<(), ratrec::Error>(())
    /// ```
    pub fn inverse(&self, input: impl Into<Input>) -> Result<Results, Error> {
        let task = Task::new(self);
        let mut problem = Problem::new(&task)?;
        let format = self.stream.as_ref().map(|stream| stream.format);
        let has_lists = !matches!(format, Some(Format::Form | Format::FormTable | Format::Latex));
        let matrices = read(&input.into(), "inverse", &mut problem)?;
        let mut wanted = Vec::new();
        let mut marks = Vec::new();
        for (matrix, number) in matrices.iter().zip(1..) {
            let inverse = linsolve::inverse(&mut problem.graph, &matrix.rows);
            let name = matrix.name("Inverse");
            // Without lists, each entry needs a label of its own.
            let start = match &name {
                Some(name) => {
                    name.strip_suffix(']').map_or(format!("{name}["), |s| format!("{s},"))
                }
                None if matrices.len() == 1 => "inverse[".into(),
                None => format!("inverse[{number},"),
            };
            marks.push(Mark::Open(name));
            for (row, i) in inverse.map_err(|error| matrix.fault(error))?.into_iter().zip(1..) {
                marks.push(Mark::Open(None));
                for (node, j) in row.into_iter().zip(1..) {
                    marks.push(Mark::Entry);
                    wanted
                        .push(Wanted::one((!has_lists).then(|| format!("{start}{i},{j}]")), node));
                }
                marks.push(Mark::Close);
            }
            marks.push(Mark::Close);
        }
        problem.nesting = has_lists.then_some(marks);
        problem.reconstruct(Kind::Results, wanted)
    }
}

impl Matrix {
    /// Its label, with a suffix on the head.
    fn name(&self, suffix: &str) -> Option<String> {
        let label = self.label.as_ref()?;
        let (head, brackets) = label.split_at(label.find('[').unwrap_or(label.len()));
        Some(format!("{head}{suffix}{brackets}"))
    }

    fn fault(&self, error: linsolve::Error) -> Error {
        let error = Error::from(error);
        Error::new(error.kind(), format_args!("{}: {error}", self.place))
    }
}

/// The index of the first expression in a shape.
fn first_statement(shape: &Shape) -> Option<usize> {
    match shape {
        Shape::Statement(_, index) => Some(*index),
        Shape::List(_, entries) => entries.iter().find_map(first_statement),
    }
}

/// The entries of a list, if `entry` takes each.
fn entries<T>(shape: &Shape, entry: impl Fn(&Shape) -> Option<T>) -> Option<Vec<T>> {
    let Shape::List(_, entries) = shape else { return None };
    entries.iter().map(entry).collect()
}

fn read(input: &Input, job: &str, problem: &mut Problem<'_>) -> Result<Vec<Matrix>, Error> {
    problem.fingerprint.add("matrices", job);
    let mut matrices = Vec::new();
    for text in problem.task.texts(input) {
        let text = text?;
        let source = text.name.clone();
        let content = text.content.clone();
        let Document { statements, shape, .. } = problem.document(text)?;
        let node = |entry: &Shape| match entry {
            Shape::Statement(_, index) => Some(statements[*index].node),
            Shape::List(..) => None,
        };
        for shape in &shape {
            let offset = first_statement(shape).map_or(0, |index| statements[index].offset);
            let place = format!("{source}:{}", Place::of(&content, offset).line);
            let (Shape::List(label, _), Some(rows)) =
                (shape, entries(shape, |row| entries(row, node)))
            else {
                let expected = "a matrix as a list of rows, such as {{a, b}, {c, d}}";
                return Err(Error::input(format!("{place}: expected {expected}")));
            };
            matrices.push(Matrix { label: label.clone(), place, rows });
        }
    }
    Ok(matrices)
}
