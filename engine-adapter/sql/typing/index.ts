export { castTo, type CastMode } from './cast.js';
export { displayName } from './display-name.js';
export { literal } from './literal.js';
export { isOrderable } from './type-classes.js';
export { widerType } from './wider-type.js';
