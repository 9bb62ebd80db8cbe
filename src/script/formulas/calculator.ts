import type { LamellaError } from '../../errors.js';
import { type Calculation, calculateEach, MATHS, operate, operateOnEach, type Value } from './arithmetic.js';
import { type Formula, formulaFault, type Input, type Node } from './syntax.js';

/** Works out the arithmetic of a formula, on numbers and whole arrays alike. A subclass supplies its inputs. */
export abstract class Calculator {
  constructor(protected readonly formula: Formula) {}

  protected abstract input(node: Input): Promise<Value>;

  async evaluate(node: Node = this.formula.root): Promise<Value> {
    switch (node.kind) {
      case 'number':
        return this.finite(node.value, () => 'a larger number than can be held');
      case 'operation': {
        const [{ operator }, left, right] = [node, await this.evaluate(node.left), await this.evaluate(node.right)];
        const into = this.arrayAmong([left, right]);
        if (into) return operateOnEach(operator, left, right, into);
        return this.finite(operate(operator, left as number, right as number), () => `${left} ${operator} ${right}`);
      }
      case 'maths':
        return this.apply(node.name, MATHS[node.name], await this.valuesOf(node.operands));
      case 'list':
        return Float64Array.from(await this.numbersOf(node.entries, 'an entry'));
      default:
        return this.input(node);
    }
  }

  /** One after another, since they may draw random numbers. */
  protected async valuesOf(nodes: readonly Node[]): Promise<Value[]> {
    const values: Value[] = [];
    for (const node of nodes) values.push(await this.evaluate(node));
    return values;
  }

  protected async numbersOf(nodes: readonly Node[], what: string): Promise<number[]> {
    const values = await this.valuesOf(nodes);
    if (values.every((value) => typeof value === 'number')) return values;
    throw this.fault(`has many values for ${what}`, 'Give one number there.');
  }

  protected apply(name: string, calculate: Calculation, operands: readonly Value[]): Value {
    const into = this.arrayAmong(operands);
    if (into) return calculateEach(calculate, operands, into);
    return this.finite(calculate(...(operands as number[])), () => `${name}(${operands.join(', ')})`);
  }

  private arrayAmong(values: readonly Value[]): Float64Array | undefined {
    const [first, ...others] = values.filter((value) => typeof value !== 'number');
    const odd = others.find(({ length }) => length !== first.length);
    if (odd) throw this.fault(`joins vectors of ${first.length} and ${odd.length} entries`, 'Give them one length.');
    return first;
  }

  protected finite(value: number, what: () => string): number {
    if (Number.isFinite(value)) return value;
    throw this.fault(`needs ${what()}, which has no finite value`, 'Check the numbers that go into it.');
  }

  protected fault(problem: string, remedy: string): LamellaError {
    return formulaFault(this.formula.text, problem, remedy);
  }
}
