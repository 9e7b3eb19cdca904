// Lights are worked out once a vertex. On finely faceted parts that looks the same, and is quicker.
in vec3 position;
in vec3 normal;
in float share;

uniform mat4 X_WB;
uniform float stretch;
uniform vec2 material;
uniform vec4 volume;      // the corner of the body's occlusion, and how far above a face it is read
uniform vec3 perLength;   // one over that volume's size
uniform mat4 X_PW;        // from the world to the shadow's grid

out vec4 shade;
out vec3 inVolume;
out vec3 inShadow;

void main() {
  vec4 p_W = X_WB * vec4(position.xy, position.z + share * stretch, 1.0);
  vec3 n_W = normalize(mat3(X_WB) * normal);
  vec3 p_C = (X_CW * p_W).xyz;
  shade = lit(mat3(X_CW) * n_W, towardsEye(p_C), material);
  inVolume = (position + volume.w * normal - volume.xyz) * perLength;
  inShadow = (X_PW * vec4(p_W.xyz + 0.5 * volume.w * n_W, 1.0)).xyz;
  gl_Position = projected(p_C);
}
