/** The conditions of `if`. They compare numbers or words, and have no arithmetic. */
import { LamellaError } from '../../errors.js';
import { operate, PRECEDENCE } from './arithmetic.js';

const TOKEN = /[+-]?(?:\d+\.?\d*|\.\d+)(?:[eE][+-]?\d+)?|[A-Za-z][\w/.]*|\|\||\|\^|&&|[=!<>]=|\S/g;
const LEVELS = PRECEDENCE.slice(0, 4);
const MAX_NESTING = 100;

export function holds(condition: string): boolean {
  const tokens = (condition.match(TOKEN) ?? []).reverse();
  const take = (token: string): boolean => tokens.at(-1) === token && tokens.pop() !== undefined;
  const fault = (problem: string, remedy: string): LamellaError =>
    new LamellaError(`the condition "${condition}" ${problem}`, remedy);
  const unexpected = (token: string | undefined): LamellaError =>
    fault(
      token ? `has an unexpected "${token}"` : 'ends too soon',
      'It may hold == != < <= > >= && || |^ ! and brackets, and needs quotes if it has spaces. Put arithmetic in $(...).',
    );
  const number = (value: number | string): number => {
    if (typeof value === 'number') return value;
    throw fault(
      `needs a number in place of "${value}"`,
      `A word can only be compared with another, by == or !=. For a value, write \${name} or $(${value}).`,
    );
  };

  function operand(depth: number): number | string {
    if (depth > MAX_NESTING) throw fault(`is nested over ${MAX_NESTING} deep`, 'Split it up.');
    if (take('!')) return Number(number(operand(depth + 1)) === 0);
    if (take('(')) {
      const inner = binary(0, depth + 1);
      if (take(')')) return inner;
      throw unexpected(tokens.pop());
    }
    const token = tokens.pop();
    if (token && /^[A-Za-z]/.test(token)) return token;
    if (token && /\d/.test(token)) return Number(token);
    throw unexpected(token);
  }

  function binary(level: number, depth: number): number | string {
    if (level === LEVELS.length) return operand(depth);
    let left = binary(level + 1, depth);
    for (let operator = LEVELS[level].find(take); operator; operator = LEVELS[level].find(take)) {
      const right = binary(level + 1, depth);
      const ofWords = typeof left === 'string' && typeof right === 'string' && (operator === '==' || operator === '!=');
      left = ofWords ? operate(operator, Number(left === right), 1) : operate(operator, number(left), number(right));
    }
    return left;
  }

  const value = binary(0, 0);
  if (tokens.length > 0) throw unexpected(tokens.pop());
  return number(value) !== 0;
}
