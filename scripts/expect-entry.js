// Jest's `expect` is some hundred files, which load several times sooner as one.
export { expect } from 'expect';
