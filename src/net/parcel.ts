/**
 * The frames of a message to or from the coordinator: JSON, plus undefined, Infinity, NaN, −0, bigints and typed
 * arrays. Arrays are copied as they are sent, so neither end need take care over them. A Buffer arrives as a Uint8Array.
 */
import { Builder, ByteBuffer } from "flatbuffers";
import { FRAME_BYTES, lengthOf, MalformedMessage } from "./envelope.js";
import { Attachment } from "./generated/attachment.js";
import { Parcel } from "./generated/parcel.js";

/** Positions are on the wire: add at the end. */
const ARRAY_TYPES = [
  Uint8Array,
  Int8Array,
  Uint8ClampedArray,
  Uint16Array,
  Int16Array,
  Uint32Array,
  Int32Array,
  Float32Array,
  Float64Array,
  BigInt64Array,
  BigUint64Array,
];
type TypedArray = InstanceType<(typeof ARRAY_TYPES)[number]>;

/** Starts a string that stands for something else. The next character says for what. */
const ESCAPE = "\0";

function mapChildren(value: object, map: (child: unknown) => unknown): unknown {
  if (Array.isArray(value)) return value.map(map);
  return Object.fromEntries(Object.entries(value).map(([key, child]) => [key, map(child)]));
}

function toJson(value: unknown, arrays: TypedArray[]): unknown {
  switch (typeof value) {
    case "undefined":
      return `${ESCAPE}u`;
    case "bigint":
      return `${ESCAPE}b${value}`;
    case "string":
      return value.startsWith(ESCAPE) ? `${ESCAPE}s${value}` : value;
    case "number":
      if (Object.is(value, -0)) return `${ESCAPE}n-0`;
      return Number.isFinite(value) ? value : `${ESCAPE}n${value}`;
    case "object":
      if (value === null) return value;
      if (ARRAY_TYPES.some((Type) => value instanceof Type)) return `${ESCAPE}a${arrays.push(value as TypedArray) - 1}`;
      return mapChildren(value, (child) => toJson(child, arrays));
    default:
      return value;
  }
}

function fromJson(value: unknown, arrays: readonly TypedArray[]): unknown {
  if (typeof value === "object" && value !== null) return mapChildren(value, (child) => fromJson(child, arrays));
  if (typeof value !== "string" || !value.startsWith(ESCAPE)) return value;
  const rest = value.slice(2);
  if (value[1] === "u") return undefined;
  if (value[1] === "b") return BigInt(rest);
  if (value[1] === "s") return rest;
  if (value[1] === "n") return Number(rest);
  if (value[1] === "a" && Number(rest) in arrays) return arrays[Number(rest)];
  throw new MalformedMessage("it refers to something that it does not hold");
}

/** Views that each fit a frame. An array of wide elements may hold more bytes than one view can. */
function piecesOf({ buffer, byteOffset, byteLength }: TypedArray): Uint8Array[] {
  return Array.from({ length: Math.ceil(byteLength / FRAME_BYTES) }, (_, piece) => {
    const at = piece * FRAME_BYTES;
    return new Uint8Array(buffer, byteOffset + at, Math.min(FRAME_BYTES, byteLength - at));
  });
}

export function pack(value: unknown): Uint8Array[] {
  const arrays: TypedArray[] = [];
  const text = Buffer.from(JSON.stringify(toJson(value, arrays)));
  const attachments = [text as TypedArray, ...arrays];
  const builder = new Builder(64);
  Parcel.startAttachmentsVector(builder, attachments.length);
  for (const array of attachments.toReversed()) {
    const type = ARRAY_TYPES.findIndex((Type) => array instanceof Type);
    Attachment.createAttachment(builder, type, array.length);
  }
  builder.finish(Parcel.createParcel(builder, builder.endVector()));
  return [builder.asUint8Array(), ...attachments.flatMap(piecesOf).map((piece) => piece.slice())];
}

/** Throws if the frames are not a parcel. It never allocates more than has arrived. */
export function unpack([head, ...frames]: readonly Uint8Array[]): unknown {
  const parcel = Parcel.getRootAsParcel(new ByteBuffer(head));
  const count = parcel.attachmentsLength();
  if (count < 1 || count * Attachment.sizeOf() > head.length) throw new MalformedMessage("no list of attachments");
  let unclaimed = lengthOf(frames);
  let next = 0;
  const [text, ...arrays] = Array.from({ length: count }, (_, index) => {
    const attachment = parcel.attachments(index) as Attachment;
    const Type = ARRAY_TYPES[attachment.arrayType()];
    unclaimed -= attachment.length() * Type?.BYTES_PER_ELEMENT;
    if (!(unclaimed >= 0)) throw new MalformedMessage("an attachment is missing or of no known type");
    // Bytes that came in one frame stay there. Copying a result's rows took as long as formatting them.
    if (Type === Uint8Array && attachment.length() > 0 && frames[next].length === attachment.length()) {
      const { buffer, byteOffset, length } = frames[next++];
      return new Uint8Array(buffer as ArrayBuffer, byteOffset, length);
    }
    const array = new Type(attachment.length());
    for (const piece of piecesOf(array)) {
      if (frames[next].length !== piece.length) throw new MalformedMessage("a frame has the wrong length");
      piece.set(frames[next++]);
    }
    return array;
  });
  if (next !== frames.length) throw new MalformedMessage("it has frames to spare");
  return fromJson(JSON.parse(Buffer.from(text.buffer, text.byteOffset, text.byteLength).toString()), arrays);
}
