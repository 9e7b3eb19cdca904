// A shadow on the frame is a dark film over its faces.
in vec3 position;
in vec3 normal;

uniform mat4 X_WB;
uniform mat4 X_PW;        // from the world to the shadow's grid
uniform vec3 light;       // towards it
uniform vec2 cosines;     // between it and a face: where a shadow starts to show, and is full

out vec4 onGrid;

void main() {
  vec4 p_W = X_WB * vec4(position, 1.0);
  float facing = dot(mat3(X_WB) * normal, light);
  onGrid = vec4((X_PW * p_W).xyz, smoothstep(cosines.x, cosines.y, facing));
  gl_Position = projected((X_CW * p_W).xyz);
}
