// Lights are worked out once a vertex. On finely faceted parts that looks the same, and is quicker.
const float DARKEST = 0.5;

in vec3 position;
in vec3 normal;
in float share;
in float darkness;

uniform mat4 X_WB;
uniform float stretch;
uniform vec4 colour;
uniform vec2 material;
uniform mat4 X_VB;        // from a vertex to its body's volume of occlusion
uniform float lift;       // how far above a face that is read

out vec4 shade;
#ifdef CREASES
out vec4 inVolume;      // and the share of its light that a crease can lose
#endif

void main() {
  vec4 p_W = X_WB * vec4(position.xy, position.z + share * stretch, 1.0);
  vec3 n_C = mat3(X_CW) * normalize(mat3(X_WB) * normal);
  vec3 p_C = (X_CW * p_W).xyz;
  vec2 light = lit(n_C, towardsEye(p_C), material);
  shade = vec4(colour.rgb * light.x + light.y, 1.0) * colour.a;
#ifdef CREASES
  inVolume = vec4((X_VB * vec4(position + lift * normal, 1.0)).xyz, DARKEST);
#else
  shade.rgb *= 1.0 - DARKEST * darkness;
#endif
  gl_Position = projected(p_C);
}
