in vec4 shade;
in vec3 inVolume;
in vec3 inShadow;

uniform vec4 colour;
uniform vec2 darkest;     // the share of light that a crease can lose, and a shadow
uniform sampler3D occlusion;
uniform sampler2D shadow;

out vec4 pixel;

void main() {
  float open = 1.0 - darkest.x * texture(occlusion, inVolume).r;
  vec2 caster = texture(shadow, inShadow.xy).gb;
  float sunny = 1.0 - darkest.y * caster.x * clamp(70.0 * (caster.y - inShadow.z) - 0.2, 0.0, 1.0);
  vec2 light = open * (shade.xz * (0.8 + 0.2 * sunny) + shade.yw * sunny);
  pixel = vec4(colour.rgb * light.x + light.y, 1.0) * colour.a;
}
