import { parseStructs } from '../../src/ros/messages/idl/structs.js';

/** The fields of each struct in an IDL file. */
export const parseIdl = (source) => new Map([...parseStructs(source)].map(([name, { fields }]) => [name, fields]));
