import { compileFunction } from "node:vm";

let copies = 0;

/**
 * Compiles `template` afresh from its source, so it may refer to nothing outside itself but globals.
 *
 * V8 keeps what it has learnt of a call site with the function's source. A loop that has called the callbacks of
 * several programs stops inlining them and runs ten times slower. A copy meets one program only, and V8 treats
 * the arrays that it closes over as constants.
 */
export function privateCopy<T extends (...parameters: never[]) => unknown>(template: T): T {
  return compileFunction(`"use strict"; return ${template}; // ${copies++}`, [], {
    filename: `gasworks:${template.name}`,
  })();
}
