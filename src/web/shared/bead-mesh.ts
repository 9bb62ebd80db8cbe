/** Each bead is one point, shaded as a sphere and given a sphere's depth. In parallel projection that is exact. */
import {
  BufferAttribute,
  BufferGeometry,
  DynamicDrawUsage,
  LineSegments,
  Points,
  ShaderMaterial,
  Vector2,
} from 'three';
import type { Selection } from './bead-selection.js';
import { putColour } from './colours.js';
import type { Scene } from './scene.js';

const CROWD = 30_000;

const VERTEX = `
  uniform float radius, screenHeight;
  uniform vec2 depth;
  attribute vec4 tint;
  varying vec3 colour;
  varying float depthOfRadius;
  void main() {
    vec4 seen = modelViewMatrix * vec4(position, 1.0);
    gl_Position = projectionMatrix * seen;
    gl_PointSize = max(1.5, radius * projectionMatrix[1][1] * screenHeight);
    depthOfRadius = 0.5 * radius * projectionMatrix[2][2];
    // What lies further back is darker.
    colour = tint.rgb * (1.0 - 0.35 * smoothstep(-0.7, 1.0, (-seen.z - depth.x) / depth.y));
  }`;

const SPHERE = `
  varying vec3 colour;
  varying float depthOfRadius;
  void main() {
    vec2 across = vec2(2.0, -2.0) * (gl_PointCoord - 0.5);
    float square = dot(across, across);
    if (square > 1.0) discard;
    vec3 normal = vec3(across, sqrt(1.0 - square));
    float lit = max(0.0, dot(normal, vec3(-0.33, 0.44, 0.835)));
    gl_FragColor = vec4(colour * (0.45 + 0.65 * lit) + 0.22 * pow(lit, 40.0), 1.0);
    gl_FragDepth = gl_FragCoord.z + depthOfRadius * normal.z;
  }`;

const LINE = `
  varying vec3 colour;
  void main() { gl_FragColor = vec4(0.8 * colour, 1.0); }`;

export class BeadMesh {
  private readonly uniforms = { radius: { value: 1 }, screenHeight: { value: 1 }, depth: { value: new Vector2() } };
  private readonly beads: Points;
  private readonly bonds: LineSegments;
  private room = { beads: -1, ends: -1 };

  constructor(private readonly scene: Scene) {
    const { uniforms } = this;
    const material = (fragmentShader: string): ShaderMaterial =>
      new ShaderMaterial({ uniforms, vertexShader: VERTEX, fragmentShader });
    this.beads = new Points(new BufferGeometry(), material(SPHERE));
    this.bonds = new LineSegments(new BufferGeometry(), material(LINE));
    for (const object of [this.beads, this.bonds]) {
      object.onBeforeRender = (renderer) => {
        const { middle, radius } = scene.depth;
        uniforms.depth.value.set(middle, radius);
        uniforms.screenHeight.value = renderer.domElement.height;
      };
    }
    scene.add(this.beads, this.bonds);
  }

  show({ rows, positions, bonds }: Selection, radius: number, colourOf: (row: number) => number): void {
    if (rows.length > this.room.beads || bonds.length > this.room.ends) this.makeRoom(rows.length, bonds.length);
    const [{ position, tint }, ends] = [this.beads.geometry.attributes, this.bonds.geometry.index];
    position.array.set(positions);
    const bytes = tint.array as Uint8Array;
    for (let place = 0; place < rows.length; place++) putColour(bytes, 4 * place, colourOf(rows[place]));
    ends?.array.set(bonds);
    for (const attribute of [position, tint, ends]) if (attribute) attribute.needsUpdate = true;
    this.beads.geometry.setDrawRange(0, rows.length);
    this.bonds.geometry.setDrawRange(0, bonds.length);
    this.uniforms.radius.value = radius;
    this.scene.setCrowded(rows.length > CROWD);
    this.scene.redraw();
  }

  /** Buffers on the graphics card cannot grow, so they are made anew, with some to spare. */
  private makeRoom(beads: number, ends: number): void {
    const spare = (needed: number, had: number): number => Math.max(had, Math.ceil(1.25 * needed) + 2);
    this.room = { beads: spare(beads, this.room.beads), ends: spare(ends, this.room.ends) };
    const position = new BufferAttribute(new Float32Array(3 * this.room.beads), 3).setUsage(DynamicDrawUsage);
    const tint = new BufferAttribute(new Uint8Array(4 * this.room.beads), 4, true).setUsage(DynamicDrawUsage);
    for (const object of [this.beads, this.bonds]) {
      object.geometry.dispose();
      object.geometry = new BufferGeometry().setAttribute('position', position).setAttribute('tint', tint);
    }
    this.bonds.geometry.setIndex(new BufferAttribute(new Uint32Array(this.room.ends), 1).setUsage(DynamicDrawUsage));
  }
}
