in vec2 corner;

uniform mat4 X_WP;        // from the shadow's grid to the world

out vec2 onGrid;

void main() {
  onGrid = corner;
  gl_Position = projection * X_CW * X_WP * vec4(corner, 0.0, 1.0);
  gl_Position.z = 0.99999 * gl_Position.w;
}
