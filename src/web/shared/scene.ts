import {
  BufferAttribute,
  BufferGeometry,
  LineBasicMaterial,
  LineSegments,
  type Object3D,
  Scene as Objects,
  OrthographicCamera,
  Vector3,
  WebGLRenderer,
} from 'three';
import { OrbitControls } from 'three/addons/controls/OrbitControls.js';
import { type Cell, pointInCell } from '../../formats/cell.js';
import { AXES, AXIS_NAMES, type Axis, triple } from '../../kernel/vector.js';
import type { Point } from '../../system/box.js';
import { block, button, element } from './dom.js';
import { type Key, savePicture } from './save-picture.js';

/** Where the camera stands. From straight above, it leans a little so that y points up. */
const VIEWPOINTS: readonly Point[] = [
  [1, 0, 0],
  [0, -1, 0],
  [0, -1e-4, 1],
];
const OBLIQUE: Point = [0.45, -1, 0.32];
const CORNERS = Array.from({ length: 8 }, (_, bits) => triple((axis) => (bits >> axis) & 1));
const CORNER_PAIRS = [...CORNERS.keys()].flatMap((bits) =>
  AXES.flatMap((axis) => ((bits >> axis) & 1 ? [] : [bits, bits | (1 << axis)])),
);
const COMPASS_PIXELS = 76;
const TOOLS_PIXELS = 48;
const MARGIN = 1.14;
const PICTURE_PIXELS = 2400;

export interface SceneOptions {
  /** In a page that scrolls, the wheel zooms only once the scene has been clicked. */
  readonly inScrollingPage?: boolean;
  /** Of a saved picture, without its ending. */
  fileName?(): string;
}

/** A cell in parallel projection, which can be turned, moved and saved. It is drawn only when something changes. */
export class Scene {
  readonly element: HTMLElement;
  /** What a saved picture explains its colours by. */
  key: Key | undefined;
  private readonly objects = new Objects();
  private readonly camera = new OrthographicCamera();
  private readonly canvas = element('canvas', {
    tabIndex: 0,
    role: 'img',
    ariaLabel: 'The system in three dimensions',
  });
  private readonly compass = element('canvas', {
    className: 'compass',
    width: 2 * COMPASS_PIXELS,
    height: 2 * COMPASS_PIXELS,
  });
  private readonly outline = new LineSegments(new BufferGeometry(), new LineBasicMaterial({ color: 0x8a94a3 }));
  private readonly renderer: WebGLRenderer | undefined;
  private readonly controls: OrbitControls;
  private corners: Vector3[] = [];
  /** Half the width and half the height of the cell, as it was last faced. */
  private reach = [1, 1];
  private home: Axis | undefined;
  private due = false;
  private crowded = false;

  constructor({ inScrollingPage = false, fileName = () => 'lamella' }: SceneOptions = {}) {
    const { canvas, camera } = this;
    const tools = block(
      'tools',
      ...AXES.map((axis) => button(AXIS_NAMES[axis], () => this.face(axis), `Look along ${AXIS_NAMES[axis]}`)),
      button('Reset', () => this.face(this.home), 'Go back to the first view'),
      button('Save picture', () => savePicture(this.largePicture(), this.key, fileName()), 'Save a PNG file'),
    );
    const context = canvas.getContext('webgl2', { antialias: false });
    this.renderer = context ? new WebGLRenderer({ canvas, context }) : undefined;
    this.element = context
      ? block('scene', canvas, this.compass, tools)
      : block(
          'scene',
          element('p', {}, 'This browser has no WebGL 2, which the picture needs. Turn it on, or use another.'),
        );
    this.renderer?.setClearColor(0xffffff);
    camera.up.set(0, 0, 1);
    this.controls = new OrbitControls(camera, canvas);
    this.controls.listenToKeyEvents(canvas);
    this.controls.addEventListener('change', () => this.redraw());
    if (inScrollingPage) {
      canvas.style.touchAction = 'pan-y';
      this.controls.enableZoom = false;
      canvas.onpointerdown = () => (this.controls.enableZoom = true);
      canvas.onmouseleave = () => (this.controls.enableZoom = false);
    }
    canvas.addEventListener('webglcontextrestored', () => this.redraw());
    this.outline.geometry.setAttribute('position', new BufferAttribute(new Float32Array(3 * CORNERS.length), 3));
    this.outline.geometry.setIndex(CORNER_PAIRS);
    this.add(this.outline);
    new ResizeObserver(() => this.redraw()).observe(this.element);
  }

  add(...objects: Object3D[]): void {
    for (const object of objects) object.frustumCulled = false;
    this.objects.add(...objects);
  }

  /** The view is kept, unless the cell is far from the last one. A flat system is first seen along `normal`. */
  setCell(cell: Cell, normal?: Axis): void {
    const [before, positions] = [this.corners, this.outline.geometry.getAttribute('position')];
    const corners = CORNERS.map((fractions) => new Vector3(...pointInCell(cell, fractions)));
    for (const [place, { x, y, z }] of corners.entries()) positions.setXYZ(place, x, y, z);
    positions.needsUpdate = true;
    [this.corners, this.home] = [corners, normal];
    const size = before[0]?.distanceTo(before[7]);
    if (!size || corners.some((corner, place) => corner.distanceTo(before[place]) > size / 4)) this.face(normal);
    this.redraw();
  }

  /** A scene is drawn at twice the screen's resolution, for smooth edges, unless it holds much. */
  setCrowded(crowded: boolean): void {
    this.crowded = crowded;
  }

  /** How far the middle of the cell is from the camera, and its corners from the middle. */
  get depth(): { middle: number; radius: number } {
    const middle = this.corners[0].clone().lerp(this.corners[7], 0.5);
    const radius = Math.max(...this.corners.map((corner) => corner.distanceTo(middle)));
    return { middle: -middle.applyMatrix4(this.camera.matrixWorldInverse).z, radius };
  }

  face(axis: Axis | undefined): void {
    const { camera, controls, corners } = this;
    if (corners.length === 0) return;
    const { radius } = this.depth;
    controls.target.lerpVectors(corners[0], corners[7], 0.5);
    const away = new Vector3(...(axis === undefined ? OBLIQUE : VIEWPOINTS[axis]));
    camera.position.copy(controls.target).add(away.setLength(20 * radius));
    [camera.near, camera.far, camera.zoom] = [0, 40 * radius, 1];
    controls.update();
    camera.updateMatrixWorld();
    const seen = corners.map((corner) => corner.clone().applyMatrix4(camera.matrixWorldInverse));
    this.reach = (['x', 'y'] as const).map((side) => Math.max(...seen.map((corner) => corner[side]), radius / 100));
    this.redraw();
  }

  redraw(): void {
    if (this.due) return;
    this.due = true;
    requestAnimationFrame(() => {
      this.due = false;
      this.draw(this.crowded ? Math.min(2, devicePixelRatio) : 2);
      this.drawCompass();
    });
  }

  private draw(pixelRatio: number): void {
    const [{ camera, canvas, renderer }, { clientWidth, clientHeight }] = [this, this.element];
    if (!renderer || clientWidth * clientHeight === 0 || this.corners.length === 0) return;
    const [width, height] = [clientWidth, clientHeight].map((side) => Math.round(side * pixelRatio));
    if (canvas.width !== width || canvas.height !== height) renderer.setSize(width, height, false);
    const clearOfTools = clientHeight / Math.max(clientHeight / 2, clientHeight - 2 * TOOLS_PIXELS);
    const half = Math.max(Math.max(MARGIN, clearOfTools) * this.reach[1], (MARGIN * this.reach[0] * height) / width);
    Object.assign(camera, { top: half, bottom: -half, left: (-half * width) / height, right: (half * width) / height });
    camera.updateProjectionMatrix();
    renderer.render(this.objects, camera);
  }

  /** It holds the picture only until this task ends. */
  private largePicture(): HTMLCanvasElement {
    this.draw(PICTURE_PIXELS / Math.max(this.element.clientWidth, this.element.clientHeight));
    this.redraw();
    return this.canvas;
  }

  private drawCompass(): void {
    const pen = this.compass.getContext('2d');
    if (!pen) return;
    pen.reset();
    pen.setTransform(2, 0, 0, 2, COMPASS_PIXELS, COMPASS_PIXELS);
    Object.assign(pen, { font: '12px system-ui, sans-serif', textAlign: 'center', textBaseline: 'middle' });
    pen.strokeStyle = pen.fillStyle = '#5b6575';
    for (const axis of AXES) {
      const { x, y } = new Vector3().setComponent(axis, 1).transformDirection(this.camera.matrixWorldInverse);
      const length = Math.hypot(x, y);
      if (length < 0.2) continue;
      pen.moveTo(0, 0);
      pen.lineTo(22 * x, -22 * y);
      pen.fillText(AXIS_NAMES[axis], (22 + 8 / length) * x, -(22 + 8 / length) * y);
    }
    pen.stroke();
  }
}
